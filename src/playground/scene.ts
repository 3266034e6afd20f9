import { type Algorithm, type Catalogued, COUNTER_LIMIT, type Property } from "../algorithms/algorithm.js";
import type { AlgorithmName } from "../algorithms/catalogue.js";
import type { Fault } from "../algorithms/printed/fault.js";
import type { ExecutionOptions } from "../model/run/execution.js";
import type { Move } from "../model/run/moves.js";

export const MAX_THREADS = 8;
/** Stepping back runs the schedule again from its start, and the whole of it must fit in a link. */
export const MAX_STEPS = 2000;
const MAX_SESSIONS = 4;

/** Which lock is on show, and at what size. */
export interface Setup {
  readonly entry: Catalogued<AlgorithmName>;
  /** A fault in the entry's printed text, and whether to run that text or the repaired one. */
  readonly erratum?: { readonly fault: Fault; readonly asPrinted: boolean };
  readonly threads: number;
  readonly sessions: number;
  readonly sleeps: boolean;
  /** The checker lowers it, and its schedules replay only at the same limit. */
  readonly counterLimit: number;
}

/** What a schedule from the checker demonstrates. */
export interface Finding {
  readonly property: Property | "invariant";
  /** The steps from this index on can repeat for ever. */
  readonly loopStart?: number;
}

/** All that a link holds. */
export interface Scene {
  readonly setup: Setup;
  readonly schedule: readonly Move[];
  /** How many of the schedule's steps have been taken. */
  readonly at: number;
  readonly finding?: Finding;
}

export function mostSessions({ kind, maxSessions = MAX_SESSIONS }: Catalogued): number {
  return kind === "mutex" ? 1 : Math.min(maxSessions, MAX_SESSIONS);
}

/** The start of a run, with whatever the algorithm cannot do left out. */
export function freshScene({ entry, erratum, threads, sessions, sleeps }: Omit<Setup, "counterLimit">): Scene {
  const setup: Setup = {
    entry,
    erratum,
    threads,
    sessions: Math.min(sessions, mostSessions(entry)),
    sleeps: sleeps && entry.spinsLocally === true && erratum === undefined,
    counterLimit: COUNTER_LIMIT,
  };
  return { setup, schedule: [], at: 0 };
}

export function algorithmOf({ entry, erratum }: Setup): Algorithm {
  return erratum?.asPrinted ? erratum.fault.printed : entry;
}

export function executionOptions({ entry, erratum, threads, sessions, sleeps, counterLimit }: Setup): ExecutionOptions {
  const aborts = entry.abortable && erratum === undefined;
  return { threads, sessions, sleeps, counterLimit, aborts, exclusive: entry.supportsExclusive };
}

/** Takes `move` next. That follows the schedule if it agrees, and otherwise replaces the rest of it. */
export function withMove(scene: Scene, move: Move): Scene {
  const { setup, schedule, at } = scene;
  if (JSON.stringify(schedule[at]) === JSON.stringify(move)) return { ...scene, at: at + 1 };
  return at < MAX_STEPS ? { setup, schedule: [...schedule.slice(0, at), move], at: at + 1 } : scene;
}
