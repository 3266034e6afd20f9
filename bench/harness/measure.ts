import { count } from "../../src/cli/terminal.js";
import { describeSpec, Unavailable } from "../contenders/contender.js";
import { nodeFlagsFor } from "../contenders/index.js";
import { HostProcess, NoAnswer } from "./host-process.js";
import type { Runtime } from "./machine.js";
import type { Entry, Pass, Sample } from "./messages.js";
import { type Result, scoreOf } from "./result.js";
import { describeWorkload, workload } from "./workload.js";

export interface Timing {
  /** For up to 2 threads. More get longer, since each compiles its own code. */
  readonly warmUpMs: number;
  readonly durationMs: number;
  readonly runs: number;
}

export interface Settings extends Timing {
  readonly runtime: Runtime;
  /** Whether to leave out the pass that times waits. */
  readonly skipWaits?: boolean;
  onProgress(fraction: number, doing: string): void;
}

/** After a pause, threads need a moment to get back into their stride. */
const SETTLE_MS = 20;
const CHECK_MS = [60, 250, 1000, 4000];
/** A check counts once two threads have made this many passages. */
const CHECKED_PASSAGES = 20;
/** Processes that are alive at once may hold about this many threads between them. */
const THREADS_AT_ONCE = 256;

/** For a peer behind an experimental flag, which now and then crashes or hangs the runtime. No other gets any. */
const MAX_RESTARTS = 3;

export const keyOf = ({ spec, load }: Entry): string => `${describeSpec(spec)}; ${describeWorkload(load)}`;

/** Measures each distinct entry. Those with the same number of threads take turns, so their ratios can be trusted. */
export async function measure(entries: readonly Entry[], settings: Settings): Promise<Result[]> {
  const distinct = [...new Map(entries.map((entry) => [keyOf(entry), entry])).values()];
  const checks = new Map<string, Promise<void>>();
  const lanes = distinct.map((entry) => new Lane(entry, settings, checks));
  let stepsDone = 0;
  const step = async (lane: Lane, action: () => Promise<void>): Promise<void> => {
    settings.onProgress(stepsDone++ / (lanes.length * (settings.runs + 2)), keyOf(lane.entry));
    await lane.attempt(action);
  };

  for (const heat of heatsOf(lanes)) {
    try {
      for (const lane of heat) await step(lane, () => lane.warmUp());
      for (let round = 0; round < settings.runs; round++) {
        for (const lane of round % 2 === 0 ? heat : heat.toReversed()) await step(lane, () => lane.run(round));
      }
      // Last, so that the timing code is never part of what V8 compiles for a throughput run.
      for (const lane of heat) await step(lane, () => lane.timeWaits());
    } finally {
      await Promise.all(heat.map((lane) => lane.stop()));
    }
  }
  return lanes.map((lane) => lane.result());
}

function heatsOf(lanes: readonly Lane[]): Lane[][] {
  const heats: Lane[][] = [];
  for (const lane of lanes) {
    const { threads } = lane.entry.load;
    const heat = heats.findLast(([first]) => first?.entry.load.threads === threads);
    if (heat && heat.length * threads < THREADS_AT_ONCE) heat.push(lane);
    else heats.push([lane]);
  }
  return heats;
}

/** One entry on its way through a heat. After its first error it does nothing more. */
class Lane {
  private host: HostProcess | undefined;
  private error: Error | undefined;
  private readonly restarts: string[] = [];
  private readonly runs: Sample[] = [];
  private readonly timed: Sample[] = [];

  constructor(
    readonly entry: Entry,
    private readonly settings: Settings,
    private readonly checks: Map<string, Promise<void>>,
  ) {}

  async attempt(action: () => Promise<void>): Promise<void> {
    if (this.error) return;
    try {
      await action();
    } catch (error) {
      await this.stop();
      const isExperimental = nodeFlagsFor(this.entry.spec).length > 0;
      if (error instanceof NoAnswer && isExperimental && this.restarts.length < MAX_RESTARTS) {
        this.restarts.push(error.message);
        await this.attempt(() => this.warmUp().then(action));
      } else this.error = error as Error;
    }
  }

  async warmUp(): Promise<void> {
    const { entry, settings, checks } = this;
    await this.stop();
    this.host = new HostProcess(entry, settings.runtime);
    await this.host.start();

    const contested = contestedForm(entry);
    // One thread's async callers can contend with each other, and some locks never leave their thread.
    const onOneThread = entry.load.async && entry.load.threads === 1;
    const check = `${keyOf(contested)}; ${onOneThread}`;
    if (!checks.has(check)) checks.set(check, checkExclusion(contested, onOneThread, settings.runtime));
    await checks.get(check)?.catch((error) => {
      if (error instanceof NoAnswer) checks.delete(check);
      throw error;
    });

    const warmUpMs = settings.warmUpMs * Math.max(1, Math.sqrt(entry.load.threads / 2));
    await this.pass({ kind: "throughput", warmUpMs, durationMs: SETTLE_MS, seed: 0 });
  }

  async run(round: number): Promise<void> {
    const { durationMs } = this.settings;
    this.runs.push(await this.pass({ kind: "throughput", warmUpMs: SETTLE_MS, durationMs, seed: round + 1 }));
  }

  async timeWaits(): Promise<void> {
    const { load } = this.entry;
    const { skipWaits, warmUpMs, durationMs, runs } = this.settings;
    if (skipWaits || load.piscina) return;
    // A lone thread makes few requests, and its waits are the whole point of the workload.
    const [passes, stretch] = load.choice === "lone" ? [runs, 4] : [1, 1];
    for (let seed = 0; seed < passes; seed++) {
      this.timed.push(
        await this.pass({ kind: "waits", warmUpMs: warmUpMs / 4, durationMs: stretch * durationMs, seed }),
      );
    }
  }

  async stop(): Promise<void> {
    await this.host?.stop();
  }

  result(): Result {
    const { entry, error, restarts } = this;
    if (error) return { ...entry, status: error instanceof Unavailable ? "skipped" : "failed", reason: error.message };
    return { ...entry, status: "scored", score: scoreOf(entry, this.runs, this.timed), restarts };
  }

  private async pass(pass: Pass): Promise<Sample> {
    return withoutConflicts(await (this.host as HostProcess).run(pass));
  }
}

/** With one thread or one session even a lock that does nothing is right, so the check has at least two of each. */
function contestedForm({ spec, load }: Entry): Entry {
  const threads = Math.max(2, load.threads);
  const sessions = Math.max(2, load.sessions);
  return {
    spec: spec.maxThreads === 1 ? { ...spec, maxThreads: threads } : spec,
    load: workload({ threads, sessions, choice: "random", async: load.async }),
  };
}

async function checkExclusion(entry: Entry, onOneThread: boolean, runtime: Runtime): Promise<void> {
  const host = new HostProcess(entry, runtime);
  try {
    await host.start(onOneThread);
    for (const durationMs of CHECK_MS) {
      const { passages } = withoutConflicts(await host.run({ kind: "check", warmUpMs: 0, durationMs, seed: 0 }));
      if (passages.filter((made) => made >= CHECKED_PASSAGES).length >= 2) return;
    }
    throw new Error("exclusion could not be checked: fewer than two threads got through the lock");
  } finally {
    await host.stop();
  }
}

function withoutConflicts(sample: Sample): Sample {
  if (sample.conflicts) throw new Error(`it broke exclusion ${count(sample.conflicts, "time")}`);
  return sample;
}
