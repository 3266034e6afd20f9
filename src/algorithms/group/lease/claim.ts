import type { Cell, Memory } from "../../../memory/memory.js";
import type { LeaseCells, SessionName } from "./cells.js";
import type { Neighbours } from "./neighbours.js";
import { CALLED, DUE, HELD, isWaiting, LEASE, QUEUED, RESERVED, URGENT, WATCHED } from "./word.js";

/** A claim ends in one of these, or in the number of a thread that holds the lock in another session. */
export const ENTERED = -1;
/** A conflicting waiter goes first. */
export const OUTRANKED = -2;
/** Something moved meanwhile. That need not have been a conflict, so it is worth another try. */
export const DISTURBED = -3;

/** A clear sweep is `CLEAR` less what it noticed. */
const CLEAR = -4;
const FRIEND_WAITS = 1;
const RIVAL_IS_DUE = 2;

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

  /** `mine` is this thread's word, in which it has just set LEASE. */
  settle(name: SessionName, mine: number): number {
    const { memory, word, neighbours } = this;
    const swept = memory.fold(() => this.sweep(name, mine));
    if (swept > CLEAR) return this.withdraw(swept);

    const noticed = CLEAR - swept;
    // A rival that is due has done its revoking, and would not see a lease taken now.
    const held = noticed & RIVAL_IS_DUE ? HELD : HELD | LEASE;
    if (memory.compareAndSwap(word, mine, held) !== mine) return this.withdraw(DISTURBED);

    // Those who were called do not call, or one session could keep the lock for ever.
    if (noticed & FRIEND_WAITS && !(mine & CALLED)) neighbours.call(name);
    if (mine & WATCHED) neighbours.wakeWatchers();
    return ENTERED;
  }

  private withdraw(outcome: number): number {
    this.memory.fetchAnd(this.word, ~LEASE);
    return outcome;
  }

  private sweep(name: SessionName, mine: number): number {
    const { memory, cells, neighbours, me } = this;
    let noticed = 0;
    let holder: number | undefined;

    for (let other = 0, count = neighbours.count(); other < count; other++) {
      if (other === me) continue;
      let theirs = memory.load(cells.word(other));
      if (!(theirs & (LEASE | HELD | QUEUED))) continue;
      const isFriend = neighbours.shares(other, name);

      if (isWaiting(theirs) && (!isFriend || theirs & RESERVED)) {
        const isClaimedByWaiter = theirs & LEASE && !(mine & QUEUED);
        if (isClaimedByWaiter || neighbours.outranks(other, theirs, mine)) return OUTRANKED;
        if (theirs & DUE) noticed |= RIVAL_IS_DUE;
      } else if (isWaiting(theirs)) noticed |= FRIEND_WAITS;
      if (isFriend) continue;

      if (mine & URGENT) {
        // Go on past a holder, so that all of them drain at once.
        if (theirs & LEASE) theirs = memory.fetchAnd(cells.word(other), ~LEASE);
        if (theirs & HELD) holder = other;
      } else if (theirs & HELD) {
        return other;
      } else if (theirs & LEASE && memory.compareAndSwap(cells.word(other), theirs, theirs & ~LEASE) !== theirs) {
        return DISTURBED;
      }
    }
    return holder ?? CLEAR - noticed;
  }
}
