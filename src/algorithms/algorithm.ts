import type { Declare } from "../memory/layout.js";
import type { Memory, Plain } from "../memory/memory.js";

/** What a lock can guarantee, and the checker can test. */
export type Property =
  | "exclusion"
  | "deadlock-freedom"
  | "starvation-freedom"
  | "bounded-exit"
  | "bounded-abort"
  | "concurrent-occupancy"
  | "concurrent-entering"
  | "strong-concurrent-entering"
  | "fcfs"
  | "fife"
  | "bounded-overtaking";

/** One entry of the catalogue. */
export interface AlgorithmInfo<Name extends string = string> {
  readonly name: Name;
  readonly kind: "group" | "mutex";
  /** One sentence on the idea. */
  readonly summary: string;
  /** The authors, and where the listing is printed. */
  readonly source: string;
  readonly primitives: readonly (
    | "read/write"
    | "exchange"
    | "compare-and-swap"
    | "fetch-and-add"
    | "fetch-and-or/and"
  )[];
  /** Shared words, for N threads and M sessions. */
  readonly space: string;
  /** Worst-case remote memory references per passage, in each model. */
  readonly remoteReferences: { readonly dsm: string; readonly cc: string };
  readonly guarantees: readonly Property[];
  /** Properties known to fail. One in neither list is not claimed either way. */
  readonly lacks: readonly Property[];
  /** True if `starvation-freedom` holds only once others stop giving up, or being refused, and asking again. */
  readonly starvedByWithdrawals?: boolean;
  /** Whether a waiter can back out, which timeouts, signals and `tryAcquire` need. */
  readonly abortable: boolean;
  /** Whether the lock survives a thread that dies inside it. */
  readonly recoverable: boolean;
  /** The highest session number, or the highest that the `sessions` option may be. Absent if there is none. */
  readonly maxSessions?: number;
  /** Whether the `sessions` option is required. */
  readonly needsSessions?: boolean;
}

/** The size of one lock. */
export interface Config {
  readonly threads: number;
  /** Sessions run from 1 to this. */
  readonly sessions: number;
  /**
   * The highest value that a ticket or passage number may reach before it wraps or is refused. An algorithm with fewer
   * bits to spare uses its own limit. The checker lowers it, to make the states finite and to reach the wrap.
   */
  readonly counterLimit: number;
  /** Room for a session that is longer than one word. Only `lease` has such sessions. */
  readonly sessionWords?: number;
}

export const COUNTER_LIMIT = 2 ** 31 - 1;

/** The session number that conflicts with every request, itself included. Only `supportsExclusive` algorithms see it. */
export const EXCLUSIVE_SESSION = -1;

/** From `enter`: the caller gave up, and the request has left nothing behind. */
export const ABORTED: unique symbol = Symbol.for("group-mutex.aborted");
/** From `enter`: a counter is at its limit, so the request was withdrawn before it could put exclusion at risk. */
export const EXHAUSTED: unique symbol = Symbol.for("group-mutex.exhausted");

/** One thread's side of a lock. `exit` gets what `enter` returned. What must last longer lives in the thread's own cells. */
// biome-ignore lint/suspicious/noConfusingVoidType: an `enter` with nothing to pass on has no return statement
export interface Protocol<Passage extends Plain | void = Plain | void> {
  /** A mutex ignores `session`. */
  enter(session: number): Passage | typeof ABORTED | typeof EXHAUSTED;
  exit(passage: Passage): void;
  /** Run by a survivor in the place of this thread, which died between any two accesses. Never waits. */
  recover?(): void;
}

/** Who runs a protocol. */
export interface Self extends Config {
  /** From 0 to `threads - 1`. */
  readonly me: number;
  /** Every thread but `me`, ascending. Built on first use, so a lock that scales leaves it alone. */
  readonly others: readonly number[];
}

/** The code of a lock: all that the checker and the simulator need. */
export interface Algorithm<Cells = unknown> extends Partial<AlgorithmInfo> {
  readonly name: string;
  readonly kind: "group" | "mutex";
  /** True if every `until` reads only the caller's own cells. Such waiters sleep until written to; others poll. */
  readonly spinsLocally?: boolean;
  readonly supportsExclusive?: boolean;
  /** True if sessions are only compared for equality, so the checker may skip runs that differ only in their names. */
  readonly symmetricSessions?: boolean;
  /** For `bounded-overtaking`: how many entries by others a thread past its doorway may see. Default `threads - 1`. */
  overtakingBound?(threads: number): number;
  /** For an algorithm with counters: the smallest `counterLimit` at which it should be checked. */
  checkedCounterLimit?(threads: number): number;
  /** For an algorithm with too many states to search quickly: the passages that `group-mutex check` gives a thread. */
  checkedPassages?(threads: number): number;
  cells(declare: Declare, config: Config): Cells;
  protocol(memory: Memory, cells: Cells, self: Self): Protocol;
}

/** An algorithm of the catalogue. */
export type Catalogued<Name extends string = string, Cells = unknown> = Algorithm<Cells> & AlgorithmInfo<Name>;

/** Gives `protocol` the type of `cells`, and keeps the name as a literal type. */
export function catalogued<const Name extends string, Cells>(entry: Catalogued<Name, Cells>): Catalogued<Name, Cells> {
  return entry;
}
