import { type Cell, GAVE_UP, type Memory, TIMED_OUT, type Wake, WOKEN } from "../../../memory/memory.js";
import type { Name } from "../../parts/names.js";
import { asleepOnPair, type LeaseCells, NOBODY } from "./cells.js";
import { type Claim, DISTURBED, ENTERED, type Holder, isWaiter, YIELDED } from "./claim.js";
import type { Neighbours, Waiter } from "./neighbours.js";
import { CALLED, chancesOf, DUE, HELD, LAPSED, LEASE, MOST_CHANCES, ONE_CHANCE, placeOf, WATCHED } from "./word.js";

const FOR_EVER = Number.POSITIVE_INFINITY;

/** How long a free lock is kept for an async waiter, in ms. It doubles each time that the waiter fails to come. */
export const graceFor = (chances: number): number => 50 * 2 ** (MOST_CHANCES - chances);

/** The rank of a thread that has no place in the queue. */
export const NEWCOMER = 0;

const AGAIN = "again";
const STOPPED = "stopped";
type Progress = typeof AGAIN | typeof ENTERED | typeof STOPPED;

/** What to sleep on, and for how long. `mine` is the place from which `ahead` was seen to be ahead. */
type Obstacle = {
  readonly mine?: number;
  readonly ahead?: Waiter;
  readonly holder: number;
  readonly limit: number;
  readonly isGrace?: true;
};

function behind(rival: Holder | Waiter, mine: number, limit: number): Obstacle {
  return isWaiter(rival)
    ? { mine: placeOf(mine), ahead: rival, holder: NOBODY, limit }
    : { holder: rival.holder, limit };
}

/** Waiting. The lock is never handed over: a waiter is woken, and claims it for itself. */
export class Queue {
  private readonly word: Cell;
  private readonly asleepOn: Cell;

  constructor(
    private readonly memory: Memory,
    private readonly cells: LeaseCells,
    private readonly neighbours: Neighbours,
    private readonly claim: Claim,
    me: number,
  ) {
    this.word = cells.word(me);
    this.asleepOn = cells.asleepOn(me);
  }

  /** With a place in the queue, waits for the lock. False if the caller gave up, and then it still has the place. */
  wait(name: Name): boolean {
    return this.persist(name, () => this.advance(name));
  }

  isOpenToNewcomers(name: Name): boolean {
    return this.neighbours.anyWaiterAhead(name, NEWCOMER) === undefined;
  }

  /** Waits, without a place, until no conflicting waiter is due. False if the caller gave up. */
  waitUntilOpen(name: Name): boolean {
    return this.persist(name, () => {
      const ahead = this.neighbours.anyWaiterAhead(name, NEWCOMER);
      return ahead ? behind(ahead, NEWCOMER, FOR_EVER) : ENTERED;
    });
  }

  private persist(name: Name, step: () => Obstacle | Progress): boolean {
    const { memory } = this;
    const round = (): Progress => {
      const next = memory.fold(step);
      if (next === AGAIN && memory.abortRequested()) return STOPPED;
      if (typeof next === "string") return next;
      const wake = this.sleep(name, next);
      if (wake === TIMED_OUT && next.isGrace) this.press(next.ahead as Waiter);
      return wake === GAVE_UP ? STOPPED : AGAIN;
    };
    return memory.iterate<Progress>(AGAIN, round, (progress) => progress !== AGAIN) === ENTERED;
  }

  private advance(name: Name): Obstacle | Progress {
    const { memory, word } = this;
    const mine = memory.fetchOr(word, LEASE) | LEASE;
    if (mine & LAPSED) {
      memory.fetchAdd(word, -LAPSED - ONE_CHANCE);
      // The caller may give up next, and must not be left with a lease that no sweep has earned.
      memory.fetchAnd(word, ~LEASE);
      return AGAIN;
    }
    const rival = memory.fold(() => this.claim.settle(name, mine));
    if (rival === ENTERED) return ENTERED;
    if (rival === YIELDED) {
      // Sleeping behind a thread that is not ahead could close a circle.
      memory.backOff();
      return AGAIN;
    }
    const ahead = isWaiter(rival) ? rival : undefined;

    // Called waiters belong to the holders' turn, and may be slow to wake. Only one of those behind them times it: if all
    // became due, the lock would be closed to running threads for as long as they took to wake in their turn.
    if (!(mine & DUE) && (!ahead || (ahead.place & CALLED && this.neighbours.isNextToCalled(mine)))) {
      const limit = mine & CALLED ? 0 : memory.turnLeft();
      if (limit === 0) memory.fetchOr(word, DUE);
      return limit === 0 || rival === DISTURBED ? AGAIN : behind(rival, mine, limit);
    }
    if (ahead) return this.follow(mine, ahead);
    return rival === DISTURBED ? AGAIN : behind(rival, mine, FOR_EVER);
  }

  /** Behind another waiter. An async one may sit in a blocked thread, so it is not trusted to move. */
  private follow(mine: number, ahead: Waiter): Obstacle {
    const chances = chancesOf(ahead.place);
    const holder = mine & DUE ? this.neighbours.revokeAll() : NOBODY;
    if (chances === 0) return behind(ahead, mine, FOR_EVER);
    // While somebody holds the lock, it is right that the queue stands still.
    if (holder !== NOBODY) return { ...behind(ahead, mine, FOR_EVER), holder };
    return { ...behind(ahead, mine, graceFor(chances)), isGrace: true };
  }

  /** A grace has run out, so this thread is due. If it was already, and the lock lies free, it passes `ahead`. */
  private press(ahead: Waiter): void {
    const { memory } = this;
    const wasDue = memory.fold(() => memory.fetchOr(this.word, DUE) & DUE);
    if (wasDue) this.neighbours.passOver(ahead.thread);
  }

  /**
   * Sleeps until the waiter ahead stops waiting or the holder releases. No wake-up is lost: this thread says whom it
   * awaits, then marks them, and sleeps only if the marking found them still in its way. Whoever clears a mark wakes it.
   */
  private sleep(name: Name, obstacle: Obstacle): Wake {
    const { memory, asleepOn } = this;
    const pair = asleepOnPair(obstacle.ahead?.thread ?? NOBODY, obstacle.holder);
    memory.store(asleepOn, pair);
    const isBlocked = memory.fold(() => this.mark(name, obstacle));
    const awake = (): Wake => (memory.abortRequested() ? GAVE_UP : WOKEN);
    const wake = isBlocked ? memory.sleep(asleepOn, pair, obstacle.limit, true) : awake();
    memory.store(asleepOn, 0);
    return wake;
  }

  private mark(name: Name, { mine = NEWCOMER, ahead, holder }: Obstacle): boolean {
    const { memory, cells, neighbours } = this;
    const watch = (other: number): number => memory.fetchOr(cells.word(other), WATCHED);
    if (holder !== NOBODY && !memory.fold(() => watch(holder) & HELD)) return false;
    if (!ahead) return !neighbours.shares(holder, name);
    // A call that came before `asleepOn` was set has woken nobody.
    if (mine !== NEWCOMER && memory.fold(() => (memory.load(this.word) ^ mine) & CALLED)) return false;
    return neighbours.waiterAhead(ahead.thread, name, mine, () => watch(ahead.thread))?.place === ahead.place;
  }
}
