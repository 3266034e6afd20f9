import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";

/*
 * Each slot has an owner word:
 *
 *   0               free
 *   threadId + 1    in use by that thread
 *   -(threadId + 1) its user has died, and that thread is cleaning up
 *
 * Cleaning up is claimed, so a second cleaner cannot clean a slot that has since been reused. The claim names the
 * cleaner, so if that dies too, another finishes the job.
 */
const FREE = 0;
export const NO_SLOT = -1;

export interface SlotCells {
  readonly ownerOf: (slot: number) => Cell;
  /** Tells apart two users with one thread id, such as two `vm` contexts. */
  readonly tokenOf: (slot: number) => Cell;
  /** One more than the highest slot ever taken. Scans stop there. */
  readonly used: Cell;
}

export function declareSlots(declare: Declare, count: number): SlotCells {
  return {
    ownerOf: declare.globalArray("owner", count),
    tokenOf: declare.globalArray("token", count),
    used: declare.global("used"),
  };
}

export class Slots {
  constructor(
    private readonly memory: Memory,
    private readonly cells: SlotCells,
    private readonly count: number,
  ) {}

  get used(): number {
    return this.memory.load(this.cells.used);
  }

  /** The slot that the caller has already, or `NO_SLOT`. */
  find(threadId: number, token: number): number {
    for (let slot = 0, { used } = this; slot < used; slot++) {
      if (this.threadOf(slot) === threadId && this.memory.load(this.cells.tokenOf(slot)) === token) return slot;
    }
    return NO_SLOT;
  }

  /** The lowest free slot, which keeps scans short, or `NO_SLOT`. */
  take(threadId: number, token: number): number {
    const { memory, used } = this;
    const { ownerOf, tokenOf } = this.cells;
    for (let slot = 0; slot < this.count; slot++) {
      if (slot >= used) memory.compareAndSwap(this.cells.used, slot, slot + 1);
      if (memory.compareAndSwap(ownerOf(slot), FREE, threadId + 1) !== FREE) continue;
      memory.store(tokenOf(slot), token);
      return slot;
    }
    return NO_SLOT;
  }

  free(slot: number): void {
    this.memory.store(this.cells.ownerOf(slot), FREE);
  }

  /** Undefined if the slot is free, or being cleaned. */
  threadOf(slot: number): number | undefined {
    const owner = this.memory.load(this.cells.ownerOf(slot));
    return owner > FREE ? owner - 1 : undefined;
  }

  /** Cleans and frees the slots of threads that have stopped. False if another thread is still cleaning one. */
  reclaim(isDead: (threadId: number) => boolean, me: number, clean: (slot: number, deadId: number) => void): boolean {
    const { memory } = this;
    let isDone = true;
    for (let slot = 0, { used } = this; slot < used; slot++) {
      const cell = this.cells.ownerOf(slot);
      const owner = memory.load(cell);
      const threadId = Math.abs(owner) - 1;
      // A claim of the caller's own is one that an error cut short.
      const needsCleaning = owner !== FREE && (owner === -(me + 1) || isDead(threadId));
      if (needsCleaning && memory.compareAndSwap(cell, owner, -(me + 1)) === owner) {
        clean(slot, threadId);
        this.free(slot);
      } else if (needsCleaning || owner < FREE) {
        isDone = false;
      }
    }
    return isDone;
  }
}
