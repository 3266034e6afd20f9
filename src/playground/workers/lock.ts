import type { Algorithm } from "../../algorithms/algorithm.js";
import { ownAlgorithm } from "../../model/guard/own-algorithm.js";
import type { Bounds } from "../../model/run/bounds.js";
import { challengeOf } from "../challenges/index.js";
import { entryOf, faultOf, MAX_SESSIONS, type Setup } from "../scene.js";
import { loadCode } from "./own-code.js";

/** A setup, ready to run under the checker. */
export interface Lock {
  readonly setup: Setup;
  readonly algorithm: Algorithm;
  /** The settings, with whatever the algorithm cannot do left out. */
  readonly options: Pick<Bounds, "threads" | "sessions" | "sleeps" | "aborts" | "exclusive" | "memory" | "timers">;
}

/** What the page needs to know of a lock. */
export interface Facts extends Pick<Algorithm, "kind" | "guarantees" | "lacks"> {
  readonly mostSessions: number;
  /** For a lock with too many states: how many requests a thread makes in a search that ends quickly. */
  readonly quickPassages?: number;
  readonly maySleep: boolean;
  readonly mayAbort: boolean;
}

export function factsOf({ fault, threads }: Setup, algorithm: Algorithm): Facts {
  const { kind, guarantees, lacks, maxSessions = MAX_SESSIONS } = algorithm;
  return {
    kind,
    guarantees,
    lacks,
    mostSessions: kind === "mutex" ? 1 : Math.min(maxSessions, MAX_SESSIONS),
    quickPassages: algorithm.checkedPassages?.(threads),
    // A printed form neither sleeps nor gives up, and its repair is shown on the same terms.
    maySleep: algorithm.spinsLocally === true && fault === undefined,
    mayAbort: algorithm.abortable === true && fault === undefined,
  };
}

async function algorithmOf(setup: Setup): Promise<Algorithm> {
  if (setup.code !== undefined) return ownAlgorithm(await loadCode(setup.code, "counted"));
  return (setup.asPrinted ? faultOf(setup)?.printed : entryOf(setup)) as Algorithm;
}

export async function loadLock(setup: Setup): Promise<Lock> {
  const algorithm = await algorithmOf(setup);
  const { mostSessions, maySleep, mayAbort } = factsOf(setup, algorithm);
  const options = {
    threads: setup.threads,
    sessions: Math.min(setup.sessions, mostSessions),
    sleeps: setup.sleeps && maySleep,
    aborts: setup.aborts && mayAbort,
    exclusive: algorithm.supportsExclusive === true,
    memory: setup.memory,
    // A sleep that times out would hide a lost wake-up.
    timers: challengeOf(setup) === undefined,
  };
  return { setup, algorithm, options };
}
