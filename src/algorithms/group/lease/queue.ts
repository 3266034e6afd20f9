import { type Cell, GAVE_UP, type Memory, TIMED_OUT, type Wake, WOKEN } from "../../../memory/memory.js";
import { asleepOnPair, type LeaseCells, NOBODY, type SessionName } from "./cells.js";
import { type Claim, ENTERED } from "./claim.js";
import type { Neighbours } from "./neighbours.js";
import { CALLED, chancesOf, DUE, HELD, LAPSED, LEASE, MOST_CHANCES, ONE_CHANCE, URGENT, WATCHED } from "./word.js";

const FOR_EVER = Number.POSITIVE_INFINITY;

/** How long a free lock is kept for an async waiter, in ms. It doubles each time that the waiter fails to come. */
const FIRST_GRACE = 50;

/** The rank of a thread that has no place in the queue. */
const NEWCOMER = 0;

type Progress = Wake | typeof ENTERED;
const isOver = (progress: Progress): boolean => progress === ENTERED || progress === GAVE_UP;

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

  /** With a place in the queue, waits for the lock. False if the caller gave up. */
  wait(name: SessionName): boolean {
    if (this.memory.iterate<Progress>(WOKEN, () => this.advance(name), isOver) === ENTERED) return true;
    this.leave();
    return false;
  }

  /** Gives up the place, but not a hold. */
  leave(): void {
    if (this.memory.fetchAnd(this.word, HELD) & WATCHED) this.neighbours.wakeWatchers();
  }

  isOpenToNewcomers(name: SessionName): boolean {
    return this.neighbours.nearestAhead(name, NEWCOMER) === NOBODY;
  }

  /** Waits, without a place, until no conflicting waiter is due. False if the caller gave up. */
  waitUntilOpen(name: SessionName): boolean {
    const look = (): Progress => {
      const ahead = this.neighbours.nearestAhead(name, NEWCOMER);
      return ahead === NOBODY ? ENTERED : this.sleep(name, NEWCOMER, ahead, NOBODY, FOR_EVER);
    };
    return this.memory.iterate<Progress>(WOKEN, look, isOver) === ENTERED;
  }

  private advance(name: SessionName): Progress {
    const { memory, word } = this;
    const mine = memory.load(word) & ~WATCHED;
    if (mine & LAPSED) {
      memory.fetchAdd(word, -LAPSED - ONE_CHANCE);
      return WOKEN;
    }
    const ahead = this.neighbours.nearestAhead(name, mine);
    return ahead === NOBODY ? this.lead(name, mine) : this.follow(name, mine, ahead);
  }

  /** First in line. Takes the lock if it is idle, and otherwise lets the holders run out their turn. */
  private lead(name: SessionName, mine: number): Progress {
    const { memory } = this;
    const turnLeft = mine & URGENT ? 0 : memory.turnLeft();
    const bits = turnLeft > 0 ? LEASE : LEASE | DUE;
    const outcome = this.claim.settle(name, memory.fetchOr(this.word, bits) | bits);
    if (outcome === ENTERED) return ENTERED;
    return outcome < 0 ? WOKEN : this.sleep(name, mine, NOBODY, outcome, turnLeft > 0 ? turnLeft : FOR_EVER);
  }

  /** Behind another waiter. An async one may sit in a blocked thread, so it is not trusted to move. */
  private follow(name: SessionName, mine: number, ahead: number): Progress {
    const { memory, cells, neighbours } = this;
    const chances = memory.fold(() => chancesOf(memory.load(cells.word(ahead))));
    if (chances === 0) return this.sleep(name, mine, ahead, NOBODY, FOR_EVER);

    // After one quiet grace, end the turn in its place. While somebody then holds the lock, waiting is right.
    const holder = mine & DUE ? neighbours.revokeAll() : NOBODY;
    if (holder !== NOBODY) return this.sleep(name, mine, ahead, holder, FOR_EVER);

    const wake = this.sleep(name, mine, ahead, NOBODY, FIRST_GRACE * 2 ** (MOST_CHANCES - chances));
    if (wake !== TIMED_OUT) return wake;
    if (!(mine & DUE)) memory.fetchOr(this.word, DUE);
    else if (neighbours.revokeAll() === NOBODY) this.passOver(ahead);
    return WOKEN;
  }

  private passOver(waiter: number): void {
    const { memory, cells } = this;
    const theirs = memory.load(cells.word(waiter));
    if (chancesOf(theirs) > 0) memory.compareAndSwap(cells.word(waiter), theirs, theirs | LAPSED);
  }

  /**
   * Sleeps until `waiter` stops waiting or `holder` releases. No wake-up is lost: this thread says whom it awaits, then
   * marks them, and sleeps only if the marking found them still in its way. Whoever clears a mark wakes it.
   */
  private sleep(name: SessionName, mine: number, waiter: number, holder: number, limit: number): Wake {
    const { memory, cells, neighbours, asleepOn } = this;
    const mark = (other: number): number => memory.fetchOr(cells.word(other), WATCHED);
    const pair = asleepOnPair(waiter, holder);

    memory.store(asleepOn, pair);
    const isBlocked = memory.fold(() => {
      if (holder !== NOBODY && !(mark(holder) & HELD)) return false;
      if (waiter === NOBODY) return !neighbours.shares(holder, name);
      const theirs = mark(waiter);
      // Only a blocking waiter, or a holder, is sure to move.
      if (mine !== NEWCOMER && holder === NOBODY && limit === FOR_EVER && chancesOf(theirs) > 0) return false;
      // A call that came before `asleepOn` was set has woken nobody.
      const rank = mine === NEWCOMER ? NEWCOMER : mine | (memory.load(this.word) & CALLED);
      return neighbours.standsAhead(waiter, theirs, name, rank);
    });
    const wake = isBlocked ? memory.sleep(asleepOn, pair, limit, true) : WOKEN;
    if (!isBlocked || wake !== WOKEN) memory.store(asleepOn, 0);
    return wake;
  }
}
