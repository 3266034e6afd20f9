import { availableParallelism } from "node:os";
import { isExperimental } from "../contenders/index.js";
import { Unavailable } from "../unavailable.js";
import { distinct, type Entry, keyOf } from "./entry.js";
import { checkExclusion, contestedForm, withoutConflicts } from "./exclusion.js";
import { heatsByThreads } from "./heats.js";
import { HostProcess, NoAnswer } from "./host-process.js";
import type { Runtime } from "./machine.js";
import type { Pass, Sample } from "./messages.js";
import { type Result, scoreOf } from "./result.js";

export interface Timing {
  /** Both are for threads that have a core each. */
  readonly warmUpMs: number;
  readonly durationMs: number;
  readonly runs: number;
}

export interface Settings extends Timing {
  readonly runtime: Runtime;
  /** Whether to leave out the pass that times waits, where they are not the point of the workload. */
  readonly skipWaits?: boolean;
  onProgress(fraction: number, doing: string): void;
}

/** After a pause, threads need a moment to get back into their stride. */
const SETTLE_MS = 20;

/** A pool makes a thousandth of the passages in the same time, so its code is compiled late. */
const POOL_WARMING = 4;

/** For a peer behind an experimental flag, which now and then crashes or hangs the runtime. No other gets any. */
const MAX_RESTARTS = 3;

const crowdingOf = ({ load }: Entry): number => Math.max(1, load.threads / availableParallelism());

/** Measures each distinct entry, one heat after another. */
export async function measure(
  entries: readonly Entry[],
  settings: Settings,
  heats: readonly (readonly Entry[])[] = heatsByThreads(distinct(entries)),
): Promise<Result[]> {
  const checks = new Map<string, Promise<void>>();
  const lanes = new Map(entries.map((entry) => [keyOf(entry), new Lane(entry, settings, checks)]));
  let stepsDone = 0;
  const step = async (lane: Lane, action: () => Promise<void>): Promise<void> => {
    settings.onProgress(stepsDone++ / (lanes.size * (settings.runs + 2)), keyOf(lane.entry));
    await lane.attempt(action);
  };

  for (const members of heats) {
    const heat = distinct(members).map((entry) => lanes.get(keyOf(entry)) as Lane);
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
  return Array.from(lanes.values(), (lane) => lane.result());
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
      if (error instanceof NoAnswer && isExperimental(this.entry.spec) && this.restarts.length < MAX_RESTARTS) {
        this.restarts.push(error.message);
        await this.attempt(() => this.warmUp().then(action));
      } else this.error = error as Error;
    }
  }

  async warmUp(): Promise<void> {
    const { entry, settings } = this;
    await this.stop();
    this.host = await HostProcess.open(entry, settings.runtime);
    await this.host.start();
    const trial = entry.load.trial?.kind;
    if (!entry.spec.unchecked && (trial === undefined || trial === "fresh")) await this.check();
    // Of the other trials, one is about being cold, one warms its own pool, and one times nothing.
    if (trial !== undefined && trial !== "backlog") return;
    // Each thread compiles its own code.
    const warmUpMs = settings.warmUpMs * crowdingOf(entry) * (entry.load.piscina ? POOL_WARMING : 1);
    await this.pass({ kind: "throughput", warmUpMs, durationMs: SETTLE_MS, seed: 0 });
  }

  /** Entries that differ only in their work share one check. */
  private async check(): Promise<void> {
    const { entry, settings, checks } = this;
    const contested = contestedForm(entry);
    // One thread's async callers can contend with each other, and some locks never leave their thread.
    const onOneThread = entry.load.async && entry.load.threads === 1;
    const check = `${keyOf(contested)}; ${onOneThread}`;
    if (!checks.has(check)) checks.set(check, checkExclusion(contested, onOneThread, settings.runtime));
    await checks.get(check)?.catch((error) => {
      if (error instanceof NoAnswer) checks.delete(check);
      throw error;
    });
  }

  async run(round: number): Promise<void> {
    if (this.runs.length === this.entry.maxRuns) return;
    // A share means little until the scheduler has been round all the threads a few times.
    const durationMs = this.settings.durationMs * (this.entry.stretch ?? Math.sqrt(crowdingOf(this.entry)));
    this.runs.push(await this.pass({ kind: "throughput", warmUpMs: SETTLE_MS, durationMs, seed: round + 1 }));
  }

  async timeWaits(): Promise<void> {
    const { load, spec } = this.entry;
    const { skipWaits, warmUpMs, durationMs, runs } = this.settings;
    if ((skipWaits && load.choice !== "lone") || load.piscina || load.trial || spec.unchecked) return;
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
