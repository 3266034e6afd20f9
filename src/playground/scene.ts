import { type Catalogued, COUNTER_LIMIT, type Property } from "../algorithms/algorithm.js";
import { findAlgorithm } from "../algorithms/catalogue.js";
import type { Fault } from "../algorithms/printed/fault.js";
import { faults } from "../algorithms/printed/index.js";
import type { Move } from "../model/run/moves.js";

export const MAX_THREADS = 8;
export const MAX_SESSIONS = 4;
/** Stepping back runs the schedule again from its start, and the whole of it must fit in a link. */
export const MAX_STEPS = 2000;
/** What a stack calls the user's code. */
export const OWN_FILE = "lock.js";

/** Which lock is on show, and what may happen in its runs. Plain JSON, since the lock runs in a worker. */
export interface Setup {
  /** The lock is either this entry of the catalogue, or the default export of `code`. */
  readonly algorithm?: string;
  readonly code?: string;
  /** The id of a fault in the entry's printed text, and whether to run that text or the repaired one. */
  readonly fault?: string;
  readonly asPrinted?: boolean;
  /** The id of the challenge that these settings belong to. */
  readonly challenge?: string;
  readonly threads: number;
  /** These three apply as far as the lock can do them. */
  readonly sessions: number;
  readonly sleeps: boolean;
  readonly aborts: boolean;
  readonly memory: "sc" | "tso";
  /** The checker lowers it, and its schedules replay only at the same limit. */
  readonly counterLimit: number;
}

/** What a schedule demonstrates. */
export interface Finding {
  readonly property: Property | "invariant";
  /** The steps from this index on can repeat for ever. */
  readonly loopStart?: number;
}

export interface Run {
  readonly schedule: readonly Move[];
  /** How many of the schedule's steps have been taken. */
  readonly at: number;
  readonly finding?: Finding;
}

/** All that a link holds. */
export interface Scene extends Run {
  readonly setup: Setup;
}

const USUAL = { threads: 2, sessions: 2, sleeps: false, aborts: false, memory: "sc" } as const;

/** The start of a run. */
export function freshScene(settings: Partial<Setup>): Scene {
  return { setup: { ...USUAL, ...settings, counterLimit: COUNTER_LIMIT }, schedule: [], at: 0 };
}

/** The smallest case that shows a fault. */
export function faultSettings({ id, algorithm, bounds }: Fault, asPrinted: boolean): Partial<Setup> {
  return { algorithm, fault: id, asPrinted, threads: bounds.threads, sessions: bounds.sessions ?? USUAL.sessions };
}

export const entryOf = ({ algorithm = "" }: Partial<Setup>): Catalogued | undefined => findAlgorithm(algorithm);

export const faultOf = ({ fault }: Partial<Setup>): Fault | undefined => faults.find(({ id }) => id === fault);

/** Takes `move` next. That follows the schedule if it agrees, and otherwise replaces the rest of it. */
export function withMove(scene: Scene, move: Move): Scene {
  const { setup, schedule, at } = scene;
  if (JSON.stringify(schedule[at]) === JSON.stringify(move)) return { ...scene, at: at + 1 };
  return at < MAX_STEPS ? { setup, schedule: [...schedule.slice(0, at), move], at: at + 1 } : scene;
}
