import type { Algorithm } from "../../src/algorithms/algorithm.js";
import { levelsFor } from "../../src/algorithms/mutex/arbitration-tree.js";
import { treeSkip } from "../../src/algorithms/mutex/tree-skip.js";
import { yangAnderson } from "../../src/algorithms/mutex/yang-anderson.js";
import { type SimulateOptions, type SimulateResult, simulate } from "../../src/model/index.js";
import { expectedVisits } from "./queueing-model.js";

// The experiments of the mutex papers, in the simulator's DSM model.

/** From Suzuki, Inoue and Fujiwara's table 2. */
export const PAPER_COSTS = { local: 5, remote: 500 } as const;
export const PAPER_CRITICAL = 5000;
/** The critical section of their saturated runs. */
export const LONG_CRITICAL = 50_000;

/** `simulate`, but a run that was cut short is an error and not a figure. */
export function measure(algorithm: Algorithm, options: SimulateOptions): SimulateResult {
  const result = simulate(algorithm, options);
  if (!result.complete) throw new Error(`${algorithm.name}: ${result.violation?.message ?? "the run did not finish."}`);
  return result;
}

/** From one thread's leaving the critical section to the next one's entering it, in remote accesses. */
export function handOverTime(algorithm: Algorithm, options: SimulateOptions): number {
  const { handOver } = measure(algorithm, { costs: PAPER_COSTS, critical: LONG_CRITICAL, ...options });
  if (handOver === undefined) throw new Error(`${algorithm.name}: nobody ever waited, so there was no hand-over.`);
  return handOver.mean / PAPER_COSTS.remote;
}

/** Huang and Chien's terms for a passage of em2, which they put at m + k + 4 remote references. */
export interface Em2Cost {
  readonly references: number;
  /** The flags that it reads in the progress loop before it first waits. */
  readonly m: number;
  /** The flags that its release reads in search of a successor. */
  readonly k: number;
}

export function em2Cost(em2: Algorithm, options: SimulateOptions): Em2Cost {
  const passages = new Map<number, { m: number; k: number; hasWaited: boolean }>();
  const total = { m: 0, k: 0 };
  const result = measure(em2, {
    ...options,
    onStep({ thread, before, from, access }) {
      if (before.includes("request")) passages.set(thread, { m: 0, k: 0, hasWaited: false });
      const passage = passages.get(thread);
      if (!passage || access?.operation !== "load") return;
      if (access.name.startsWith("permitted")) passage.hasWaited = true;
      else if (from === "critical" || from === "exiting") passage.k++;
      else if (access.name.startsWith("flag") && !passage.hasWaited) passage.m++;
    },
    onPassage({ thread }) {
      total.m += passages.get(thread)?.m ?? 0;
      total.k += passages.get(thread)?.k ?? 0;
    },
  });
  return { references: result.mean, m: total.m / result.passages, k: total.k / result.passages };
}

/** Means over the passages of one run of Tree-Skip. */
export interface TreeSkipRun {
  readonly references: number;
  /** Nodes entered, the top node included. */
  readonly visited: number;
  /** From the write of `last` at the leaf to the exit's read of it: the paper's service at level 1. */
  readonly service: number;
  /** The rest of the time between one such write and the next by the same thread, but for the idle section. */
  readonly overhead: number;
}

export function runTreeSkip(options: SimulateOptions): TreeSkipRun {
  const passages = new Map<number, { visited: number; leaf: number; since: number; service?: number }>();
  const total = { visited: 0, service: 0, overhead: 0 };
  const result = measure(treeSkip, {
    ...options,
    onStep({ thread, before, from, access }, { time }) {
      if (before.includes("request")) passages.delete(thread);
      if (!access?.name.includes("last[")) return;
      const passage = passages.get(thread) ?? { visited: 0, leaf: access.cell, since: time };
      passages.set(thread, passage);
      if (access.wrote) passage.visited++;
      else if (from === "exiting" && access.cell === passage.leaf) passage.service ??= time - passage.since;
    },
    onPassage({ thread, requestedAt, finishedAt }) {
      const { visited = 0, service = 0 } = passages.get(thread) ?? {};
      total.visited += visited;
      total.service += service;
      total.overhead += finishedAt - requestedAt - service;
    },
  });
  const mean = (sum: number): number => sum / result.passages;
  const { visited, service, overhead } = total;
  return { references: result.mean, visited: mean(visited), service: mean(service), overhead: mean(overhead) };
}

type TimedLoad = SimulateOptions & { threads: number; idle: number };
const TIMED = { costs: PAPER_COSTS, critical: PAPER_CRITICAL } as const;

/** Tree-Skip under one timed load, with the nodes that the queueing model expects a passage to visit. */
export function besideTheModel(load: TimedLoad): TreeSkipRun & { readonly modelled: number } {
  const options = { ...TIMED, ...load };
  const run = runTreeSkip(options);
  const modelled = expectedVisits({
    levels: levelsFor(load.threads),
    interarrival: load.idle + run.overhead,
    // The model has no way to derive this, so it is given the measured one.
    service: run.service,
    // An unopposed node takes three remote accesses and two local ones on the way up, and one remote to look for a rival.
    perLevel: 4 * options.costs.remote + 2 * options.costs.local,
  });
  return { ...run, modelled };
}

/** One point of the paper's figures 10 and 11. */
export interface LoadPoint {
  /** Remote references in a passage. */
  readonly treeSkip: number;
  readonly yangAnderson: number;
  /** Nodes that a passage of Tree-Skip visits: in the simulation, and by the queueing model. */
  readonly visited: number;
  readonly modelled: number;
}

/** Both locks under one timed load. */
export function underLoad(load: TimedLoad): LoadPoint {
  const { references, visited, modelled } = besideTheModel(load);
  return { treeSkip: references, yangAnderson: measure(yangAnderson, { ...TIMED, ...load }).mean, visited, modelled };
}
