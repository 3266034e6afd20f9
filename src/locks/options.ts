import { type Algorithm, COUNTER_LIMIT } from "../algorithms/algorithm.js";
import { catalogue, findAlgorithm } from "../algorithms/catalogue.js";
import { LockError, show } from "./errors.js";
import type { LockKind, LockOptions, WaitOptions } from "./types.js";

const DEFAULT_THREADS = 64;
const MOST_THREADS = 1024;

/** Everything that decides a lock's layout and behaviour. */
export interface Shape {
  readonly kind: LockKind;
  readonly algorithm: Algorithm;
  readonly threads: number;
  readonly sessions: number;
  readonly counterLimit: number;
  readonly packed: boolean;
}

function checkObject(options: unknown): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`options must be an object, not ${show(options)}.`);
  }
}

function checkCount(name: string, value: unknown, most: number): void {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${show(value)}.`);
  if (!Number.isInteger(value) || value < 1 || value > most) {
    throw new RangeError(`${name} must be an integer from 1 to ${most}, not ${value}.`);
  }
}

function algorithmNamed(name: unknown = "lease"): Algorithm {
  if (typeof name !== "string") throw new TypeError(`algorithm must be a string, not ${show(name)}.`);
  const algorithm = findAlgorithm(name);
  if (algorithm !== undefined) return algorithm;
  throw new RangeError(`algorithm must be one of ${catalogue.map((each) => each.name).join(", ")}; not ${show(name)}.`);
}

/** Checks a constructor's options. `given` stands in for the algorithm that they name. */
export function shapeOf(kind: LockKind, options: LockOptions = {}, given?: Algorithm): Shape {
  checkObject(options);
  const algorithm = given ?? algorithmNamed(options.algorithm);
  if (algorithm.kind === "mutex" && kind !== "Mutex") {
    throw new RangeError(`algorithm "${algorithm.name}" has no sessions, so it can serve a Mutex but not a ${kind}.`);
  }
  const { maxThreads, sessions } = options;
  const mostSessions = algorithm.maxSessions ?? 2 ** 15 - 1;
  if (maxThreads !== undefined) checkCount("maxThreads", maxThreads, MOST_THREADS);
  if (sessions !== undefined) checkCount("sessions", sessions, algorithm.maxSessions ?? Number.MAX_SAFE_INTEGER);
  const base = { kind, algorithm, counterLimit: COUNTER_LIMIT, packed: false };

  if (kind === "GroupMutex") {
    const threads = maxThreads ?? DEFAULT_THREADS;
    if (!algorithm.needsSessions) return { ...base, threads, sessions: mostSessions };
    if (sessions !== undefined) return { ...base, threads, sessions };
    throw new TypeError(`sessions is required: algorithm "${algorithm.name}" must know how many there are.`);
  }

  // A group lock excludes by giving each thread a session of its own, and readers one more.
  const spare = kind === "RwLock" ? 1 : 0;
  const threads = maxThreads ?? Math.min(DEFAULT_THREADS, mostSessions - spare);
  if (algorithm.kind === "group" && threads + spare > mostSessions) {
    throw new RangeError(
      `maxThreads must be at most ${mostSessions - spare} for a ${kind} on "${algorithm.name}", ` +
        `which has ${mostSessions} sessions and needs one for each thread.`,
    );
  }
  return { ...base, threads, sessions: threads + spare };
}

export function checkWaitOptions(options: WaitOptions, algorithm: Algorithm): void {
  checkObject(options);
  const { timeout, signal } = options;
  if (timeout !== undefined) {
    if (typeof timeout !== "number") throw new TypeError(`timeout must be a number, not ${show(timeout)}.`);
    if (!(timeout >= 0)) throw new RangeError(`timeout must be 0 or more milliseconds, not ${timeout}.`);
  }
  if (signal !== undefined && (typeof signal?.aborted !== "boolean" || typeof signal.addEventListener !== "function")) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}.`);
  }
  if (signal !== undefined) checkAbortable(algorithm, "a signal");
  if (timeout !== undefined && timeout !== Number.POSITIVE_INFINITY) checkAbortable(algorithm, "a timeout");
  if (signal?.aborted) throw signal.reason;
}

export function checkAbortable(algorithm: Algorithm, feature: string): void {
  if (algorithm.abortable) return;
  throw new LockError(
    "ERR_LOCK_UNSUPPORTED",
    `Algorithm "${algorithm.name}" cannot back out of a wait, which ${feature} needs. Choose one that is abortable.`,
  );
}

export function checkCallback(fn: unknown): void {
  if (typeof fn !== "function") throw new TypeError(`fn must be a function, not ${show(fn)}.`);
}
