/** The position of one 32-bit word of shared memory. Cells come from a declaration, never from arithmetic. */
export type Cell = number;

/** What an algorithm may carry across a `fold`, an `iterate` or its critical section: plain data, never changed. */
export type Plain = number | boolean | string | null | undefined | readonly Plain[] | { readonly [key: string]: Plain };

/** How a `sleep` ended. */
export const WOKEN = 0;
export const TIMED_OUT = 1;
export const GAVE_UP = 2;
export type Wake = typeof WOKEN | typeof TIMED_OUT | typeof GAVE_UP;

/**
 * One thread's view of shared memory, and all that an algorithm may use.
 *
 * The same algorithm runs on `Atomics`, is suspended for the async calls, and is single-stepped by the checker. The
 * last two re-run it against a log of what it has read, so it must be a pure function of those values: no clock, no
 * randomness, no `try`, and no variable that outlives a call or that a callback below changes from the inside.
 */
export interface Memory {
  load(cell: Cell): number;
  store(cell: Cell, value: number): void;
  /** Like the four below, returns the value that the cell had before. */
  exchange(cell: Cell, value: number): number;
  compareAndSwap(cell: Cell, expected: number, replacement: number): number;
  fetchAdd(cell: Cell, delta: number): number;
  fetchOr(cell: Cell, bits: number): number;
  fetchAnd(cell: Cell, bits: number): number;

  /** Waits for `condition`, which only reads. */
  until(condition: () => boolean): void;
  /** The same, but returns false if the caller gives up first: by a timeout, a signal, or only trying. */
  untilOrAbort(condition: () => boolean): boolean;
  /** Runs `attempt` until it succeeds, with no wait in between. Failed attempts are forgotten. */
  repeat(attempt: () => boolean): void;
  /** `do state = step(state); while (!isDone(state))`, remembering only the latest state. */
  iterate<State extends Plain>(state: State, step: (state: State) => State, isDone: (state: State) => boolean): State;
  /** Runs `section` and remembers only its result, which lets the checker merge states. */
  fold<Result extends Plain>(section: () => Result): Result;
  /** Gives way inside a busy loop that has nothing to wait for. Longer each time within one passage. */
  backOff(): void;
  /** Marks the end of the bounded doorway, from which the order of arrival counts. */
  passDoorway(): void;

  /** Sleeps while `cell` holds `expected`, until notified, for at most `limit` ms or, if `abortable`, the caller's patience. */
  sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake;
  /** Wakes whoever sleeps on `cell`. */
  notify(cell: Cell): void;
  /** Burns a moment instead of sleeping. False once that has stopped being worthwhile, and always under replay. */
  spin(): boolean;
  /** Whether the caller has given up. */
  abortRequested(): boolean;
  /** Milliseconds left of the holders' turn, and 0 once it is over. Asked again and again, it comes to 0. */
  turnLeft(): number;
}
