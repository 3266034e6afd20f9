import { count } from "../../src/cli/terminal.js";
import { Random } from "../../src/model/random.js";

/** Steps of arithmetic, or a sleep. With neither, nothing at all. */
export interface Work {
  readonly steps?: number;
  readonly sleepMs?: number;
}

/**
 * How threads choose sessions. `fixed`: each keeps one, dealt out in turn. `random`: a draw for every passage.
 * `cycle`: the next one for every passage. `lone`: one thread asks for session 2 now and then while the rest stream 1.
 */
export const CHOICES = ["fixed", "random", "cycle", "lone"] as const;

export interface Workload {
  readonly threads: number;
  readonly sessions: number;
  readonly choice: (typeof CHOICES)[number];
  /** For `random`: session k is drawn in proportion to 1 / k ** skew. */
  readonly skew: number;
  readonly critical: Work;
  readonly idle: Work;
  readonly async: boolean;
  /** Whether each passage is a task of a piscina pool. */
  readonly piscina: boolean;
}

export function workload(changes: Partial<Workload>): Workload {
  const plain = { threads: 1, sessions: 1, skew: 0, critical: {}, idle: {}, async: false, piscina: false };
  return { ...plain, choice: "fixed", ...changes };
}

export const isEmpty = (work: Work): boolean => !work.steps && !work.sleepMs;

/** Sessions are drawn ahead of time, this many for each thread and run, so that choosing costs the loop nothing. */
export const SCHEDULE_LENGTH = 1024;

export function drawSessions({ sessions, choice, skew }: Workload, thread: number, run: number): number[] {
  const choosers = {
    fixed: () => 1 + (thread % sessions),
    random: zipf(sessions, skew, run * 1024 + thread),
    cycle: (index: number) => 1 + ((thread + index) % sessions),
    lone: () => (thread === 0 ? 2 : 1),
  };
  return Array.from({ length: SCHEDULE_LENGTH }, (_, index) => choosers[choice](index));
}

function zipf(sessions: number, skew: number, seed: number): () => number {
  let total = 0;
  const cumulative = Array.from({ length: sessions }, (_, index) => (total += (index + 1) ** -skew));
  const random = new Random(seed);
  return () => {
    const point = random.fraction() * total;
    return 1 + cumulative.findIndex((bound) => point < bound);
  };
}

const describeWork = ({ steps, sleepMs }: Work): string => (sleepMs ? `${sleepMs} ms` : `${steps} steps`);

export function describeWorkload(load: Workload): string {
  return [
    count(load.threads, "thread"),
    count(load.sessions, "session"),
    load.choice !== "fixed" && load.choice,
    load.skew > 0 && `skew ${load.skew}`,
    !isEmpty(load.critical) && `hold ${describeWork(load.critical)}`,
    !isEmpty(load.idle) && `idle ${describeWork(load.idle)}`,
    load.async && "async",
    load.piscina && "piscina",
  ]
    .filter(Boolean)
    .join(", ");
}
