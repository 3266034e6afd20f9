import { isPeer } from "../contenders/index.js";
import type { Entry } from "./entry.js";
import type { CountName, Sample } from "./messages.js";
import { median, type Spread, spreadOf, sum } from "./statistics.js";
import type { Workload } from "./workload.js";

export interface Score {
  /** Passages a second. */
  readonly throughput: Spread;
  /** The same, for each round. */
  readonly rates: readonly number[];
  /** The slowest thread's passages over an equal share: 1 is perfectly fair. */
  readonly slowestShare: Spread;
  /** CPU time over elapsed time. */
  readonly busyCores: number;
  readonly cpuNsPerPassage: number;
  readonly waitNs?: { readonly p50: number; readonly p99: Spread; readonly max: number };
  readonly holdersPerChange?: number;
  readonly counts?: Partial<Record<CountName, Spread>>;
}

export interface Result extends Entry {
  /** `skipped`: it cannot run here. `failed`: it broke exclusion, hung or threw. */
  readonly status: "scored" | "skipped" | "failed";
  readonly reason?: string;
  readonly score?: Score;
  /** Why its process had to be replaced, each time. */
  readonly restarts?: readonly string[];
}

/** A peer's failure is reported, but is not this project's to fix. */
export const isOurFailure = ({ status, spec }: Result): boolean => status === "failed" && !isPeer(spec);

/** Whether several threads all ask as fast as they can, so that each is due an equal share. */
export const hasShare = ({ threads, choice, trial }: Workload): boolean =>
  threads > 1 && choice !== "lone" && trial?.kind !== "job";

function countsOf(runs: readonly Sample[]): Score["counts"] {
  const names = Object.keys(runs[0]?.counts ?? {}) as CountName[];
  const spreads = names.map((name) => [name, spreadOf(runs.map(({ counts }) => counts?.[name] as number))]);
  return names.length === 0 ? undefined : Object.fromEntries(spreads);
}

export function scoreOf({ load }: Entry, runs: readonly Sample[], timed: readonly Sample[]): Score {
  const total = (sample: Sample): number => sum(sample.passages);
  const rates = runs.map((run) => total(run) / run.seconds);
  const cpuSeconds = sum(runs.map((run) => run.cpuSeconds));
  const waits = [...runs, ...timed].flatMap((sample) => sample.waitNs ?? []);
  const changes = sum(timed.map((sample) => sample.sessionChanges ?? 0));
  const seesChanges = load.sessions > 1 && load.choice !== "lone" && changes > 0;
  return {
    throughput: spreadOf(rates),
    rates,
    slowestShare: spreadOf(runs.map((run) => (Math.min(...run.passages) * run.passages.length) / (total(run) || 1))),
    busyCores: cpuSeconds / sum(runs.map((run) => run.seconds)),
    cpuNsPerPassage: (1e9 * cpuSeconds) / sum(runs.map(total)),
    waitNs:
      waits.length === 0
        ? undefined
        : {
            p50: median(waits.map((wait) => wait.p50)),
            p99: spreadOf(waits.map((wait) => wait.p99)),
            max: Math.max(...waits.map((wait) => wait.max)),
          },
    holdersPerChange: seesChanges ? sum(timed.map(total)) / changes : undefined,
    counts: countsOf(runs),
  };
}
