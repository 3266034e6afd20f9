import type { Cell, Memory } from "../../../memory/memory.js";
import type { Name } from "../../parts/names.js";
import type { LeaseCells } from "./cells.js";
import type { Neighbours, Waiter } from "./neighbours.js";
import { CALLED, DUE, HELD, isWaiting, LEASE, placeOf, QUEUED, RESERVED, SOLE, WATCHED } from "./word.js";

export const ENTERED = "entered";
/** Something moved meanwhile. That need not have been a conflict, so it is worth another try. */
export const DISTURBED = "disturbed";
/** It met the claim of a waiter whose ticket is too far off to compare. The lower thread wins, or both could lose for ever. */
export const YIELDED = "yielded";
/** A thread that is inside for another session. */
export type Holder = { readonly holder: number };

/** Why a claim failed. A `Waiter` is one that goes first. */
export type Refusal = Holder | Waiter | typeof DISTURBED | typeof YIELDED;
export type Outcome = typeof ENTERED | Refusal;

export const isWaiter = (outcome: Finding | Outcome): outcome is Waiter =>
  typeof outcome === "object" && "place" in outcome;

/** What a claim noticed about threads that are not in its way, one bit each. */
type Notes = number;
const NOTHING = 0;
const FRIEND_WAITS = 1;
const RIVAL_IS_DUE = 2;
/** A friend has a lease, holds or is due, so this lease must not cover other sessions. */
const COMPANY = 4;

type Finding = Notes | Refusal;
const isClear = (finding: Finding): finding is Notes => typeof finding === "number";

/**
 * The only way to a new lease, and the whole of exclusion. A friend is a thread that names the same session.
 *
 * A thread names its session, sets LEASE, and then sweeps: it must find each other thread to be a friend, or without HELD
 * and without LEASE, which it may clear. Of two conflicting threads, the one that set LEASE later meets the other's. It
 * then either sees HELD and stays out, or clears that LEASE, without which the other cannot set HELD.
 *
 * That needs a friend to stay one for as long as its lease stands, and only SOLE lets a thread change session under a
 * lease. So a sweep clears a friend's SOLE and then reads its session again, and a claim that meets a friend's lease gives
 * up its own SOLE. A name that is read while it changes is harmless: its owner must then claim, and will meet this thread.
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

  /** `mine` is this thread's word, in which it has just set LEASE. */
  settle(name: Name, mine: number): Outcome {
    const { neighbours } = this;
    const found = this.sweep(name, mine);
    if (!isClear(found)) return this.withdraw(found);
    if (!this.commit(mine, found)) return this.withdraw(DISTURBED);

    // If running threads or the called ones could call, the calling would never stop.
    if (found & FRIEND_WAITS && (mine & (QUEUED | CALLED)) === QUEUED) neighbours.call(name, mine & DUE);
    if (mine & WATCHED) neighbours.wakeWatchers();
    return ENTERED;
  }

  private commit(mine: number, notes: Notes): boolean {
    const { memory, word } = this;
    // A rival that is due has done its revoking, and would not see a lease taken now.
    const held = notes & RIVAL_IS_DUE ? HELD : HELD | LEASE;
    const sole = notes & (RIVAL_IS_DUE | COMPANY) ? 0 : mine & SOLE;
    const found = memory.compareAndSwap(word, mine, held | sole);
    // To have lost SOLE to a friend is no reason to stay out.
    return found === mine || (found === (mine & ~SOLE) && memory.compareAndSwap(word, found, held) === found);
  }

  private withdraw(refusal: Refusal): Refusal {
    this.memory.fetchAnd(this.word, ~(LEASE | SOLE));
    return refusal;
  }

  /** A waiter goes on after a refusal, to find the best thread to sleep behind. */
  private sweep(name: Name, mine: number): Finding {
    let soFar: Finding = NOTHING;
    for (let other = 0, count = this.neighbours.count(); other < count; other++) {
      if (other !== this.me) soFar = this.pass(other, name, mine, soFar);
      if (!(mine & QUEUED) && !isClear(soFar)) break;
    }
    return soFar;
  }

  private pass(other: number, name: Name, mine: number, soFar: Finding): Finding {
    // A due claim goes on revoking past a holder, so that all of them drain at once.
    const isContesting = isClear(soFar) || ((mine & DUE) !== 0 && !isWaiter(soFar));
    return this.memory.fold(() => {
      const found = isContesting ? this.meet(other, name, mine) : this.neighbours.waiterAhead(other, name, mine);
      return this.combine(soFar, found ?? NOTHING);
    });
  }

  /** A waiter counts for more than a holder, and the last one most: sleeping behind that wakes one thread at a time. */
  private combine(soFar: Finding, found: Finding): Finding {
    if (isClear(found)) return isClear(soFar) ? soFar | found : soFar;
    if (!isWaiter(soFar)) return found;
    const isLater = isWaiter(found) && this.neighbours.outranks(soFar.thread, soFar.place, found.place, found.thread);
    return isLater ? found : soFar;
  }

  private meet(other: number, name: Name, mine: number): Finding {
    const { memory, neighbours } = this;
    const cell = this.cells.word(other);
    const theirs = memory.load(cell);
    if (!(theirs & (LEASE | HELD | QUEUED))) return NOTHING;
    const isFriend = neighbours.shares(other, name) && (!(theirs & SOLE) || this.staysFriend(other, name));

    let notes = isFriend && theirs & (LEASE | HELD | DUE) ? COMPANY : NOTHING;
    if (isWaiting(theirs)) {
      if (isFriend && !(theirs & RESERVED)) return notes | FRIEND_WAITS;
      const isClaimedByWaiter = theirs & LEASE && !(mine & QUEUED);
      if (isClaimedByWaiter || neighbours.outranks(other, theirs, mine))
        return { thread: other, place: placeOf(theirs) };
      if (theirs & LEASE && other < this.me && !neighbours.outranks(this.me, mine, theirs, other)) return YIELDED;
      if (theirs & DUE) notes |= RIVAL_IS_DUE;
    }
    if (isFriend || !(theirs & (LEASE | HELD))) return notes;
    if (mine & DUE) return this.revoke(other, name, notes);
    if (theirs & HELD) return { holder: other };
    return memory.compareAndSwap(cell, theirs, theirs & ~(LEASE | SOLE)) === theirs ? notes : DISTURBED;
  }

  private staysFriend(other: number, name: Name): boolean {
    const { memory } = this;
    memory.fold(() => void memory.fetchAnd(this.cells.word(other), ~SOLE));
    return this.neighbours.shares(other, name);
  }

  /** Takes a lease whether or not it is in use, which no thread can dodge. */
  private revoke(other: number, name: Name, notes: Notes): Finding {
    const { memory } = this;
    const cell = this.cells.word(other);
    if (!memory.fold(() => memory.fetchAnd(cell, ~(LEASE | SOLE)) & HELD)) return notes;
    // `other` may have changed session since it was judged. If it has LEASE again, it has made a claim that met this one.
    const isHarmless = this.neighbours.shares(other, name) || (memory.load(cell) & (LEASE | HELD)) !== HELD;
    return isHarmless ? notes : { holder: other };
  }
}
