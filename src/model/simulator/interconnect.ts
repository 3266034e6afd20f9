/** Carries at most `bandwidth` remote accesses at once. The rest queue in the order in which they come. */
export class Interconnect {
  /** When each channel is next free. All accesses take equally long, so the channels come free in turn. */
  private readonly freeAt: Float64Array;
  private next = 0;

  constructor(
    bandwidth: number,
    private readonly duration: number,
  ) {
    this.freeAt = new Float64Array(bandwidth);
  }

  /** Books an access that is ready `now`, and returns when it will be complete. */
  carry(now: number): number {
    const end = Math.max(now, this.freeAt[this.next] as number) + this.duration;
    this.freeAt[this.next] = end;
    this.next = (this.next + 1) % this.freeAt.length;
    return end;
  }
}
