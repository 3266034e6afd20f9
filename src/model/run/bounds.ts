import { type Algorithm, COUNTER_LIMIT, EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import { ModelError, requireInteger } from "../errors.js";

export const DEFAULT_THREADS = 2;
export const MAX_THREADS = 65_536;
const MAX_SESSIONS = 65_536;
const DEFAULT_BUFFER = 8;

/** The size of an instance, and what may happen in it. */
export interface Bounds {
  /** Default 2. */
  readonly threads: number;
  /** A request may be for any session from 1 to this. Default 2 for a group lock, and always 1 for a mutex. */
  readonly sessions: number;
  /** The sessions that each thread may ask for, in place of all of them. */
  readonly sessionsOf?: readonly (readonly number[])[];
  /** Requests that a thread may make: one limit for all, or one each. Unlimited if absent. */
  readonly passages?: number | readonly number[];
  /** Whether a waiter may give up. Default: whether the algorithm is `abortable`. */
  readonly aborts: boolean;
  /** Whether a request may also be for `EXCLUSIVE_SESSION`. Default false. */
  readonly exclusive: boolean;
  /** Whether turns end and timed sleeps time out. Default true. */
  readonly timers: boolean;
  /** Whether a `spinsLocally` algorithm sleeps on its doorbell, as it does on real threads. Default false. */
  readonly sleeps: boolean;
  /** How many times in all a thread may die, after which `recover` runs in its place. Default 0. */
  readonly crashes: number;
  /** How many sleeping threads may never run again, with no recovery. Default 0. */
  readonly stalls: number;
  /** Default: the algorithm's `checkedCounterLimit`. */
  readonly counterLimit: number;
  /** Under `tso` a store waits in its thread's buffer before others see it. Default `sc`, where they see it at once. */
  readonly memory?: "sc" | "tso";
  /** Under `tso`: how many stores a buffer holds. Default 8. */
  readonly buffer?: number;
}

export function resolveBounds(algorithm: Algorithm, options: Partial<Bounds>): Bounds {
  requireAlgorithm(algorithm);
  const threads = requireInteger("threads", options.threads ?? DEFAULT_THREADS, 1, MAX_THREADS);
  const { sessionsOf, passages, exclusive = false } = options;
  if (exclusive && !algorithm.supportsExclusive) throw new ModelError(`${algorithm.name} has no exclusive session.`);

  const mostSessions = Math.min(algorithm.maxSessions ?? MAX_SESSIONS, MAX_SESSIONS);
  const usual = sessionsOf?.flat().reduce((most, each) => Math.max(most, each), 1) ?? Math.min(2, mostSessions);
  const sessions = requireInteger("sessions", options.sessions ?? usual, 1, mostSessions);
  for (const session of onePerThread("sessionsOf", sessionsOf, threads).flat()) {
    if (session === EXCLUSIVE_SESSION && algorithm.supportsExclusive) continue;
    requireInteger("A session in sessionsOf", session, 1, sessions);
  }
  if (typeof passages === "object") {
    for (const limit of onePerThread("passages", passages, threads)) {
      if (limit !== Number.POSITIVE_INFINITY) requireInteger("A limit in passages", limit, 0);
    }
  } else if (passages !== undefined && passages !== Number.POSITIVE_INFINITY) requireInteger("passages", passages, 1);

  const counterLimit = options.counterLimit ?? algorithm.checkedCounterLimit?.(threads) ?? COUNTER_LIMIT;
  return {
    threads,
    sessions: algorithm.kind === "mutex" ? 1 : sessions,
    ...(sessionsOf && { sessionsOf }),
    ...(passages !== undefined && passages !== Number.POSITIVE_INFINITY && { passages }),
    aborts: options.aborts ?? algorithm.abortable ?? false,
    exclusive,
    timers: options.timers ?? true,
    sleeps: options.sleeps ?? false,
    crashes: requireInteger("crashes", options.crashes ?? 0, 0),
    stalls: requireInteger("stalls", options.stalls ?? 0, 0),
    counterLimit: requireInteger("counterLimit", counterLimit, 1, COUNTER_LIMIT),
    ...resolveMemory(options),
  };
}

function resolveMemory({ memory = "sc", buffer }: Partial<Bounds>): Pick<Bounds, "memory" | "buffer"> {
  if (memory === "tso") return { memory, buffer: requireInteger("buffer", buffer ?? DEFAULT_BUFFER, 1) };
  if (memory !== "sc") throw new ModelError(`memory must be sc or tso, not ${String(memory)}.`);
  return {};
}

function onePerThread<Item>(name: string, list: readonly Item[] | undefined, threads: number): readonly Item[] {
  if (list === undefined || (Array.isArray(list) && list.length === threads)) return list ?? [];
  throw new ModelError(`${name} must have one entry for each of the ${threads} threads.`);
}

export function requireAlgorithm(value: unknown): asserts value is Algorithm {
  const refuse = (problem: string): never => {
    throw new ModelError(`An algorithm is an object with name, kind, cells and protocol, but ${problem}.`);
  };
  if (typeof value !== "object" || value === null) refuse(`this is ${value === null ? "null" : typeof value}`);
  const { name, kind, cells, protocol } = value as Partial<Algorithm>;
  if (typeof name !== "string") refuse("name is not a string");
  if (kind !== "group" && kind !== "mutex") refuse('kind is neither "group" nor "mutex"');
  if (typeof cells !== "function") refuse("cells is not a function");
  if (typeof protocol !== "function") refuse("protocol is not a function");
}
