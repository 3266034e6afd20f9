import type { Cell, Memory } from "../memory/memory.js";

/*
 * Each slot has an owner word:
 *
 *   0               free
 *   threadId + 1    in use by that thread
 *   -(threadId + 1) its user has died, and that thread is cleaning up
 *
 * Cleaning up is claimed, so a second watcher cannot clean a slot that has since been reused. The claim names the
 * watcher, so if that dies too, its own watcher finishes the job.
 */
const FREE = 0;
export const NO_SLOT = -1;

export class Slots {
  constructor(
    private readonly memory: Memory,
    private readonly ownerOf: (slot: number) => Cell,
    readonly count: number,
  ) {}

  /** The lowest free slot, which keeps scans short, or `NO_SLOT`. */
  take(threadId: number): number {
    for (let slot = 0; slot < this.count; slot++) {
      if (this.memory.compareAndSwap(this.ownerOf(slot), FREE, threadId + 1) === FREE) return slot;
    }
    return NO_SLOT;
  }

  free(slot: number): void {
    this.memory.store(this.ownerOf(slot), FREE);
  }

  /** Undefined if no live thread has the slot. */
  threadOf(slot: number): number | undefined {
    const owner = this.memory.load(this.ownerOf(slot));
    return owner > FREE ? owner - 1 : undefined;
  }

  /** Cleans and frees every slot of a thread that has stopped. */
  reclaim(deadId: number, watcherId: number, clean: (slot: number) => void): void {
    for (let slot = 0; slot < this.count; slot++) {
      const owner = this.memory.load(this.ownerOf(slot));
      if (Math.abs(owner) !== deadId + 1) continue;
      if (this.memory.compareAndSwap(this.ownerOf(slot), owner, -(watcherId + 1)) !== owner) continue;
      clean(slot);
      this.free(slot);
    }
  }
}
