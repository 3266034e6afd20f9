/** When each thread acts next: a binary heap that holds a thread at most once. */
export class Agenda {
  private size = 0;
  private readonly heap: Int32Array;
  /** A thread's index in the heap, or -1. */
  private readonly places: Int32Array;
  private readonly times: Float64Array;

  constructor(threads: number) {
    this.heap = new Int32Array(threads);
    this.places = new Int32Array(threads).fill(-1);
    this.times = new Float64Array(threads);
  }

  timeOf(thread: number): number {
    return this.times[thread] as number;
  }

  set(thread: number, time: number): void {
    this.times[thread] = time;
    const place = this.places[thread] as number;
    this.settle(thread, place < 0 ? this.size++ : place);
  }

  /** Removes the earliest thread. */
  take(): number | undefined {
    if (this.size === 0) return undefined;
    const earliest = this.heap[0] as number;
    if (--this.size > 0) this.settle(this.heap[this.size] as number, 0);
    this.places[earliest] = -1;
    return earliest;
  }

  private settle(thread: number, start: number): void {
    const time = this.timeOf(thread);
    let place = start;
    const moveTo = (next: number): void => {
      this.put(this.heap[next] as number, place);
      place = next;
    };
    while (place > 0 && this.timeAt((place - 1) >> 1) > time) moveTo((place - 1) >> 1);
    for (let child = 2 * place + 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && this.timeAt(child + 1) < this.timeAt(child)) child++;
      if (this.timeAt(child) >= time) break;
      moveTo(child);
    }
    this.put(thread, place);
  }

  private timeAt(place: number): number {
    return this.timeOf(this.heap[place] as number);
  }

  private put(thread: number, place: number): void {
    this.heap[place] = thread;
    this.places[thread] = place;
  }
}
