import type { Cell, Memory } from "../../../memory/memory.js";
import type { LeaseCells, SessionName } from "./cells.js";
import type { Neighbours, Waiter } from "./neighbours.js";
import { CALLED, DUE, HELD, isWaiting, LEASE, placeOf, QUEUED, RESERVED, URGENT, WATCHED } from "./word.js";

export const ENTERED = -1;
/** Something moved meanwhile. That need not have been a conflict, so it is worth another try. */
export const DISTURBED = -2;
/** It met the claim of a waiter whose ticket is too far off to compare. The lower thread wins, or both could lose for ever. */
export const YIELDED = -3;

/** What keeps a claim out: the number of a thread that holds the lock in another session, or a waiter that goes first. */
export type Rival = number | Waiter;

/** Meeting a thread that is not in the way gives `CLEAR`, less what was noticed about it. */
const CLEAR = -4;
const FRIEND_WAITS = 1;
const RIVAL_IS_DUE = 2;
const isClear = (found: Rival): found is number => typeof found === "number" && found <= CLEAR;

/**
 * The only way to a new lease, and the whole of exclusion.
 *
 * A thread names its session, sets LEASE, and then sweeps: it must find each other thread in the same session, or
 * without HELD and without LEASE, which it may clear. Of two conflicting threads, the one that set LEASE later meets the
 * other's. It then either sees HELD and stays out, or clears that LEASE, without which the other cannot set HELD.
 */
export class Claim {
  private readonly word: Cell;

  constructor(
    private readonly memory: Memory,
    private readonly cells: LeaseCells,
    private readonly neighbours: Neighbours,
    private readonly me: number,
  ) {
    this.word = cells.word(me);
  }

  /** `mine` is this thread's word, in which it has just set LEASE. Returns one of the outcomes above, or a rival. */
  settle(name: SessionName, mine: number): Rival {
    const { memory, word, neighbours } = this;
    const swept = this.sweep(name, mine);
    if (!isClear(swept)) return this.withdraw(swept);

    const noticed = CLEAR - swept;
    // A rival that is due has done its revoking, and would not see a lease taken now.
    const held = noticed & RIVAL_IS_DUE ? HELD : HELD | LEASE;
    if (memory.compareAndSwap(word, mine, held) !== mine) return this.withdraw(DISTURBED);

    // Those who were called do not call, or one session could keep the lock for ever.
    if (noticed & FRIEND_WAITS && !(mine & CALLED)) neighbours.call(name);
    if (mine & WATCHED) neighbours.wakeWatchers();
    return ENTERED;
  }

  private withdraw(outcome: Rival): Rival {
    this.memory.fetchAnd(this.word, ~LEASE);
    return outcome;
  }

  private sweep(name: SessionName, mine: number): Rival {
    let soFar: Rival = CLEAR;
    for (let other = 0, count = this.neighbours.count(); other < count; other++) {
      if (other !== this.me) soFar = this.pass(other, name, mine, soFar);
      if (!(mine & QUEUED) && !isClear(soFar)) break;
    }
    return soFar;
  }

  private pass(other: number, name: SessionName, mine: number, soFar: Rival): Rival {
    // An urgent claim goes on revoking past a holder, so that all of them drain at once.
    const isContesting = isClear(soFar) || (typeof soFar === "number" && (mine & URGENT) !== 0);
    return this.memory.fold(() => {
      const found = isContesting ? this.meet(other, name, mine) : this.neighbours.waiterAhead(other, name, mine);
      return this.worse(soFar, found ?? CLEAR);
    });
  }

  /** A waiter counts for more than a holder, and the last one most: sleeping behind that wakes one thread at a time. */
  private worse(one: Rival, other: Rival): Rival {
    if (isClear(other)) return isClear(one) ? CLEAR - ((CLEAR - one) | (CLEAR - other)) : one;
    if (typeof one === "number" || typeof other === "number") return typeof one === "number" ? other : one;
    return this.neighbours.outranks(one.thread, one.place, other.place, other.thread) ? other : one;
  }

  private meet(other: number, name: SessionName, mine: number): Rival {
    const { memory, neighbours } = this;
    const cell = this.cells.word(other);
    const theirs = memory.load(cell);
    if (!(theirs & (LEASE | HELD | QUEUED))) return CLEAR;
    const isFriend = neighbours.shares(other, name);

    let clear = CLEAR;
    if (isWaiting(theirs)) {
      if (isFriend && !(theirs & RESERVED)) return CLEAR - FRIEND_WAITS;
      const isClaimedByWaiter = theirs & LEASE && !(mine & QUEUED);
      if (isClaimedByWaiter || neighbours.outranks(other, theirs, mine))
        return { thread: other, place: placeOf(theirs) };
      if (theirs & LEASE && other < this.me && !neighbours.outranks(this.me, mine, theirs, other)) return YIELDED;
      if (theirs & DUE) clear -= RIVAL_IS_DUE;
    }
    if (isFriend || !(theirs & (LEASE | HELD))) return clear;
    if (mine & URGENT) return this.revoke(other, name) ? clear : other;
    if (theirs & HELD) return other;
    return memory.compareAndSwap(cell, theirs, theirs & ~LEASE) === theirs ? clear : DISTURBED;
  }

  /** Takes a lease whether or not it is in use, which no thread can dodge. False if a rival still holds the lock. */
  private revoke(other: number, name: SessionName): boolean {
    const { memory } = this;
    const cell = this.cells.word(other);
    if (!memory.fold(() => memory.fetchAnd(cell, ~LEASE) & HELD)) return true;
    // `other` may have changed session since it was judged. If it has LEASE again, it has made a claim that met this one.
    return this.neighbours.shares(other, name) || (memory.load(cell) & (LEASE | HELD)) !== HELD;
  }
}
