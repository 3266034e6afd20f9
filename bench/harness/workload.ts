import { count } from "../../src/cli/terminal.js";
import { Random } from "../../src/model/random.js";

export const MAX_THREADS = 1024;

/** Arithmetic, given in steps or in time, or a sleep. With none of them, nothing at all. */
export interface Work {
  readonly steps?: number;
  readonly busyUs?: number;
  readonly sleepMs?: number;
}

/**
 * How threads choose sessions. `fixed`: each keeps one, dealt out in turn. `random`: a draw for every passage.
 * `cycle`: the next one for every passage. `lone`: one thread asks for session 2 now and then while the rest stream 1.
 */
export const CHOICES = ["fixed", "random", "cycle", "lone"] as const;

/** Tasks of a pool that share a device, which takes `loadMs` to switch to another session's model. */
export interface Job {
  readonly kind: "job";
  readonly tasks: number;
  readonly loadMs: number;
  /** The mean rate of random arrivals. Without it they all arrive at once. */
  readonly perSecond?: number;
}

/** Something other than threads that go through a lock for as long as a run lasts. */
export type Trial =
  /** The same, but each run is the first moments of new threads. */
  | { readonly kind: "fresh"; readonly ms: number }
  | { readonly kind: "memory" }
  | { readonly kind: "backlog"; readonly tasks: number }
  | Job;

export interface Workload {
  readonly threads: number;
  readonly sessions: number;
  readonly choice: (typeof CHOICES)[number];
  /** For `random`: session k is drawn in proportion to 1 / k ** skew. */
  readonly skew: number;
  /** For `random` with 2 sessions: the percentage of draws that are session 2. */
  readonly writes?: number;
  readonly critical: Work;
  readonly idle: Work;
  readonly async: boolean;
  /** Whether each passage is a task of a piscina pool. */
  readonly piscina: boolean;
  readonly trial?: Trial;
}

export function workload(changes: Partial<Workload>): Workload {
  const plain = { threads: 1, sessions: 1, skew: 0, critical: {}, idle: {}, async: false, piscina: false };
  return { ...plain, choice: "fixed", ...changes };
}

/** Sessions are drawn ahead of time, this many for each thread and run, so that choosing costs the loop nothing. */
export const SCHEDULE_LENGTH = 1024;

export function drawSessions({ sessions, choice, skew, writes }: Workload, thread: number, run: number): number[] {
  const weightOf = (session: number): number =>
    writes === undefined ? session ** -skew : session === 2 ? writes : 100 - writes;
  const choosers = {
    fixed: () => 1 + (thread % sessions),
    random: weighted(sessions, weightOf, run * MAX_THREADS + thread),
    cycle: (index: number) => 1 + ((thread + index) % sessions),
    lone: () => (thread === 0 ? 2 : 1),
  };
  return Array.from({ length: SCHEDULE_LENGTH }, (_, index) => choosers[choice](index));
}

function weighted(sessions: number, weightOf: (session: number) => number, seed: number): () => number {
  let total = 0;
  const cumulative = Array.from({ length: sessions }, (_, index) => (total += weightOf(index + 1)));
  const random = new Random(seed);
  return () => {
    const point = random.fraction() * total;
    return 1 + cumulative.findIndex((bound) => point < bound);
  };
}

function describeWork(place: string, { steps, busyUs, sleepMs }: Work): string | undefined {
  if (sleepMs) return `${place} ${sleepMs} ms`;
  if (busyUs) return `${place} ${busyUs} µs`;
  return steps ? `${place} ${steps} steps` : undefined;
}

function describeTrial(trial: Trial): string {
  switch (trial.kind) {
    case "fresh":
      return `first ${trial.ms} ms`;
    case "memory":
      return "weighed";
    case "backlog":
      return `${count(trial.tasks, "task")} queued`;
    case "job":
      return `${count(trial.tasks, "task")} ${trial.perSecond ? `at ${trial.perSecond} a second` : "at once"}`;
  }
}

export function describeWorkload(load: Workload): string {
  return [
    count(load.threads, "thread"),
    count(load.sessions, "session"),
    load.choice !== "fixed" && load.choice,
    load.skew > 0 && `skew ${load.skew}`,
    load.writes && `${load.writes}% writes`,
    describeWork("hold", load.critical),
    describeWork("idle", load.idle),
    load.async && "async",
    load.piscina && "piscina",
    load.trial && describeTrial(load.trial),
  ]
    .filter(Boolean)
    .join(", ");
}
