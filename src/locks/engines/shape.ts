import { type Algorithm, COUNTER_LIMIT } from "../../algorithms/algorithm.js";
import { show } from "../calls/errors.js";
import { checkCount, checkOptions } from "../calls/options.js";
import type { LockKind, LockOptions, ThreadOptions } from "../calls/types.js";
import { shipped } from "./shipped.js";

const DEFAULT_THREADS = 64;
const MOST_THREADS = 1024;

/** Everything but the algorithm's code that decides a lock's layout and behaviour. A handle carries it. */
export interface Settings {
  readonly kind: LockKind;
  readonly threads: number;
  /** How many sessions, permits or keys there are. */
  readonly size: number;
  /** Whether the algorithm is a user's own, whatever its name. */
  readonly isCustom: boolean;
  readonly counterLimit: number;
  readonly packed: boolean;
}

export interface Shape extends Settings {
  readonly algorithm: Algorithm;
}

/** An option for the tests and the benchmark: settings that the public options fix. */
const TUNING = Symbol.for("group-mutex.tuning");

export const runsLease = ({ algorithm, isCustom }: Shape): boolean => !isCustom && algorithm.name === "lease";

export function algorithmFrom(option: unknown): Algorithm {
  if (typeof option === "string") {
    const algorithm = shipped.get(option);
    if (algorithm !== undefined) return algorithm;
    const hint = shipped.size === 1 ? ' The published ones come with "group-mutex", not with "group-mutex/core".' : "";
    throw new RangeError(`algorithm must be one of ${[...shipped.keys()].join(", ")}; not ${show(option)}.${hint}`);
  }
  const { name, kind, cells, protocol } = (option ?? {}) as Partial<Algorithm>;
  const hasCode = typeof cells === "function" && typeof protocol === "function";
  if (typeof name === "string" && (kind === "group" || kind === "mutex") && hasCode) return option as Algorithm;
  throw new TypeError(
    `algorithm must be a name, or an object with name, kind ("group" or "mutex"), cells and protocol; not ${show(option)}.`,
  );
}

/** Checks the options of a class that has no choice of algorithm. `keys` are those that it has besides `maxThreads`. */
export function plainShape(kind: LockKind, options: ThreadOptions, keys: readonly string[], size: number): Shape {
  checkOptions(options, ["maxThreads", ...keys]);
  const { maxThreads: threads = DEFAULT_THREADS } = options;
  checkCount("maxThreads", threads, MOST_THREADS);
  const algorithm = algorithmFrom("lease");
  const tuning = Reflect.get(options, TUNING) as Partial<Settings> | undefined;
  return { kind, threads, size, isCustom: false, counterLimit: COUNTER_LIMIT, packed: false, algorithm, ...tuning };
}

/** Checks the options of a `GroupMutex`, a `Mutex` or an `RwLock`. */
export function lockShape(kind: LockKind, options: LockOptions = {}): Shape {
  const plain = plainShape(kind, options, ["algorithm", "sessions"], 0);
  const { maxThreads, sessions, algorithm: option = "lease" } = options;
  const algorithm = algorithmFrom(option);
  if (algorithm.kind === "mutex" && kind !== "Mutex") {
    throw new RangeError(
      `algorithm ${show(algorithm.name)} has no sessions, so it can serve a Mutex but not a ${kind}.`,
    );
  }
  const mostSessions = algorithm.maxSessions ?? 2 ** 15 - 1;
  if (sessions !== undefined) checkCount("sessions", sessions, algorithm.maxSessions ?? Number.MAX_SAFE_INTEGER);
  const base = { ...plain, algorithm, isCustom: typeof option !== "string" };

  if (kind === "GroupMutex") {
    if (!algorithm.needsSessions) return { ...base, size: mostSessions };
    if (sessions !== undefined) return { ...base, size: sessions };
    throw new TypeError(`sessions is required: algorithm ${show(algorithm.name)} must know how many there are.`);
  }

  // A group lock excludes by giving each thread a session of its own, and readers one more.
  const spare = kind === "RwLock" ? 1 : 0;
  const threads = maxThreads ?? Math.min(DEFAULT_THREADS, mostSessions - spare);
  if (algorithm.kind === "group" && threads + spare > mostSessions) {
    throw new RangeError(
      `maxThreads must be at most ${mostSessions - spare} for a ${kind} on ${show(algorithm.name)}, ` +
        `which has ${mostSessions} sessions and needs one for each thread.`,
    );
  }
  return { ...base, threads, size: threads + spare };
}
