import { reportDeath } from "../algorithms/parts/damage.js";
import type { Name } from "../algorithms/parts/names.js";
import type { Cell, Memory } from "../memory/memory.js";
import { type IndexCells, type KeyIndex, NO_ROW } from "./key-index.js";
import { writeName } from "./name-cells.js";

/*
 * The way to a key that needs no guard. A spare is an idle row, in no chain, that one thread has leased. The thread writes
 * a key into it and hangs it on the hook of the key's bucket. While it hangs there, the thread holds the key alone.
 *
 *   cell    value           meaning                                      set by                  ended by
 *   hook    0               no key of the bucket is in use
 *           a row           that spare's key is held, and no other       its thread, from 0      its thread
 *           + CLOSED        the table has the bucket: nothing may be     a request under the     one that finds the whole
 *                           hung up or taken down                        guard, or a cleaner     bucket idle, under the guard
 *   spare   slot + LEASED   that thread may set BUSY                     it, under the guard     a search for room
 *           slot + BUSY     it is using the row, which is not idle       that thread             that thread
 *
 * Every other request closes the hook before it looks for its key. A spare that is caught there is from then on an
 * ordinary row, whose holder gives it back in the ordinary way and wakes the waiters.
 */
const CLOSED = 1 << 30;
const LEASED = 1;
const BUSY = 2;
const SLOT_SHIFT = 2;

/** The key is held. */
export const TAKEN = "taken";
/** The row is still a spare, and not in use. */
export const KEPT = "kept";
/** It is not a spare any more. If it was in use, somebody may be waiting for it. */
export const LOST = "lost";
export type Fate = typeof KEPT | typeof LOST;

/** A thread's own list of the spares that it has leased and is not using. Any of them may have been revoked since. */
export interface Stock {
  pop(): number | undefined;
  push(row: number): unknown;
}

export class Spares {
  private readonly mine: number;

  constructor(
    private readonly memory: Memory,
    private readonly cells: IndexCells,
    private readonly index: KeyIndex,
    me: number,
  ) {
    this.mine = me << SLOT_SHIFT;
  }

  take(row: number, name: Name): typeof TAKEN | Fate {
    const { memory, cells } = this;
    const hook = cells.hook(name.key);
    const idle = this.mine | LEASED;
    if (memory.load(hook) !== NO_ROW) return KEPT;
    if (memory.compareAndSwap(cells.spare(row), idle, idle | BUSY) !== idle) return LOST;
    writeName(memory, cells.name(row), name);
    return memory.compareAndSwap(hook, NO_ROW, row) === NO_ROW ? TAKEN : this.putDown(row);
  }

  release(row: number, name: Name): Fate {
    const { memory, cells } = this;
    if (memory.compareAndSwap(cells.hook(name.key), row, NO_ROW) === row) return this.putDown(row);
    memory.store(cells.spare(row), 0);
    return LOST;
  }

  /** The slot that is using the row as its spare. */
  userOf(row: number): number | undefined {
    const spare = this.memory.load(this.cells.spare(row));
    return spare & BUSY ? spare >> SLOT_SHIFT : undefined;
  }

  /** The row on a bucket's hook, or `NO_ROW`. */
  hanging(hash: number): number {
    return this.memory.load(this.cells.hook(hash)) & ~CLOSED;
  }

  isHanging(row: number): boolean {
    return this.hanging(this.index.hashOf(row)) === row;
  }

  close(hash: number): void {
    const { memory } = this;
    const hook = this.cells.hook(hash);
    memory.fold(() => void (memory.load(hook) & CLOSED || memory.fetchOr(hook, CLOSED)));
  }

  /** Under the guard. True if the hook is free now. */
  reopen(hash: number, isIdle: (row: number) => boolean): boolean {
    const { memory } = this;
    const hook = this.cells.hook(hash);
    const found = memory.load(hook);
    if (!(found & CLOSED)) return found === NO_ROW;
    if (found !== CLOSED && !isIdle(found & ~CLOSED)) return false;
    if (this.index.firstRow(hash, (row) => !isIdle(row)) !== NO_ROW) return false;
    memory.store(hook, NO_ROW);
    return true;
  }

  /** Under the guard, for an idle row that is to have another key. */
  unhook(row: number): void {
    const { memory } = this;
    memory.fold(() => void memory.compareAndSwap(this.cells.hook(this.index.hashOf(row)), row | CLOSED, CLOSED));
  }

  /** Under the guard, for an idle row that is on no hook and in no chain. */
  lease(row: number): void {
    this.memory.store(this.cells.spare(row), this.mine | LEASED);
  }

  revoke(row: number): void {
    const { memory } = this;
    const cell = this.cells.spare(row);
    memory.fold(() => void (memory.load(cell) & LEASED && memory.fetchAnd(cell, ~LEASED)));
  }

  /** For a row that this slot's dead thread was using. If it was not on a hook, no key was held. */
  recover(row: number, damage: Cell): void {
    const { memory } = this;
    if (memory.fold(() => this.isHanging(row))) {
      this.close(this.index.hashOf(row));
      reportDeath(memory, damage);
    }
    memory.store(this.cells.spare(row), 0);
  }

  private putDown(row: number): Fate {
    return this.memory.fetchAnd(this.cells.spare(row), ~BUSY) & LEASED ? KEPT : LOST;
  }
}
