import type { Algorithm } from "../../src/algorithms/algorithm.js";
import { type AlgorithmName, findAlgorithm } from "../../src/algorithms/catalogue.js";
import type { SimulateOptions } from "../../src/model/index.js";
import { lowerBound, quadraticSchedule } from "../scenarios/group.js";
import { handOverTime, type LoadPoint, measure, underLoad } from "../scenarios/mutex.js";

export interface Series {
  readonly name: string;
  /** Where it stops early, since the simulator's time grows fast for a lock that scans. */
  readonly upTo?: number;
  at(x: number): number;
}

export interface Figure {
  readonly chart: string;
  readonly title: string;
  readonly method: string;
  /** Threads, unless it says otherwise. */
  readonly across?: string;
  /** Remote references, unless it says otherwise. */
  readonly up?: string;
  readonly scale: "log" | "linear";
  readonly xs: readonly number[];
  readonly series: readonly Series[];
}

const PASSAGES = 200;

export const named = (name: AlgorithmName): Algorithm => findAlgorithm(name) as Algorithm;

const simulated = (name: AlgorithmName, options: SimulateOptions = {}): Series => ({
  name,
  at: (threads) => measure(named(name), { threads, passages: PASSAGES, ...options }).mean,
});

export const TREES = ["yang-anderson", "tree-skip", "fast-tree-skip"] as const;
const FEW_THREADS = [4, 8, 16, 32, 64];

const LOADED_THREADS = 64;
const IDLE_TIMES = [1e4, 1e5, 3e5, 1e6, 3e6, 1e7, 1e8];

export const IDLE_AXIS = "Mean idle time (time units; a remote access takes 500)";
export const NODES_AXIS = "Nodes visited per passage";

/** For a run that gives a point to several series. */
export function remembered<Result>(run: (x: number) => Result): (x: number) => Result {
  const results = new Map<number, Result>();
  return (x) => {
    const result = results.get(x) ?? run(x);
    results.set(x, result);
    return result;
  };
}

const LOADED = { threads: LOADED_THREADS, passages: 1000 };
const byIdle = remembered((idle) => underLoad({ ...LOADED, idle }));
const byCritical = remembered((critical) => underLoad({ ...LOADED, idle: 1e7, critical }));

const bothTrees = (pointAt: (x: number) => LoadPoint): Series[] => [
  { name: "yang-anderson", at: (x) => pointAt(x).yangAnderson },
  { name: "tree-skip", at: (x) => pointAt(x).treeSkip },
];

const classicFigure: Figure = {
  chart: "rmr-classics",
  title: "Classic locks, saturated, cache-coherent model",
  method: "The critical section lasts 100 steps. Only `anderson`, `mcs` and `clh` stay flat.",
  scale: "log",
  xs: FEW_THREADS,
  series: (["ttas", "ticket", "anderson", "mcs", "clh", "lamport-fast", "szymanski"] as const).map((name) =>
    simulated(name, { model: "cc", critical: 100 }),
  ),
};

const mutexFigures: readonly Figure[] = [
  {
    chart: "rmr-mutexes",
    title: "Mutexes, saturated, DSM model",
    method:
      "Every thread keeps asking, and each step is by a thread chosen at random. `npm run test:deep` takes Tree-Skip and Yang-Anderson on to 16,384 threads.",
    scale: "log",
    xs: [4, 16, 64, 256, 1024],
    series: [...TREES.map((name) => simulated(name)), { ...simulated("em1"), upTo: 64 }, simulated("em2")],
  },
  {
    chart: "rmr-alone",
    title: "Tree locks, one thread at a time, DSM model",
    method: "No two passages overlap.",
    scale: "linear",
    xs: [4, 16, 64, 256, 1024, 4096, 16_384],
    series: TREES.map((name) => simulated(name, { load: "alone" })),
  },
  {
    chart: "rmr-load",
    title: "From heavy load to light, DSM model",
    method:
      `${LOADED_THREADS} threads and 1,000 passages in the timed mode, with the costs of Suzuki, Inoue and Fujiwara: ` +
      "5 for a local access, 500 for a remote one and 5,000 for the critical section.",
    across: IDLE_AXIS,
    scale: "linear",
    xs: IDLE_TIMES,
    series: bothTrees(byIdle),
  },
  {
    chart: "rmr-visited",
    title: "Nodes that Tree-Skip visits",
    method:
      "The same runs, beside that paper's queueing model (section 4.4.2), which is given the measured service time.",
    across: IDLE_AXIS,
    up: NODES_AXIS,
    scale: "linear",
    xs: IDLE_TIMES,
    series: [
      { name: "simulation", at: (idle) => byIdle(idle).visited },
      { name: "queueing model", at: (idle) => byIdle(idle).modelled },
    ],
  },
  {
    chart: "rmr-critical",
    title: "From short critical sections to long, DSM model",
    method: "The same threads and costs, with a mean idle time of 10 million.",
    across: "Critical section (time units; a remote access takes 500)",
    scale: "linear",
    xs: [5e3, 2e4, 5e4, 1e5, 2e5, 5e5],
    series: bothTrees(byCritical),
  },
  {
    chart: "rmr-hand-over",
    title: "Hand-over time of the tree locks, saturated",
    method:
      "From one thread's leaving to the next one's entering, with the same costs and a critical section of 50,000.",
    up: "Hand-over time (remote accesses)",
    scale: "linear",
    xs: [16, 32, 64, 128],
    series: TREES.map((name) => ({
      name,
      at: (threads) => handOverTime(named(name), { threads, passages: PASSAGES }),
    })),
  },
];

const groupFigures: readonly Figure[] = [
  {
    chart: "rmr-group-dsm",
    title: "Local-spin group locks, saturated, DSM model",
    method: "Each request is for one of 2 sessions, at random.",
    scale: "log",
    xs: FEW_THREADS,
    series: (["dh-fcfs", "dh-fair", "dh-high-concurrency", "keane-moir"] as const).map((name) => simulated(name)),
  },
  {
    chart: "rmr-lower-bound",
    title: "The lower bound's schedule, DSM model",
    method:
      "Danek and Hadzilacos, section 2.3: one thread holds the lock until all the others wait for another session. " +
      "The count is for that thread's exit alone.",
    scale: "log",
    xs: FEW_THREADS,
    series: [
      ...(["dh-fair", "dh-high-concurrency"] as const).map((name) => ({
        name,
        at: (threads: number) => lowerBound(named(name), threads).exit,
      })),
      { name: "the bound, N − 1", at: (threads) => threads - 1 },
    ],
  },
  {
    chart: "rmr-group-cc",
    title: "Group locks, saturated, cache-coherent model",
    method: "Each request is for one of 2 sessions at random, or of M where given.",
    scale: "linear",
    xs: FEW_THREADS,
    series: [
      simulated("dh-two-session", { model: "cc" }),
      ...[4, 16].map((sessions) => ({
        ...simulated("dh-tournament", { model: "cc", sessions }),
        name: `dh-tournament, M = ${sessions}`,
      })),
      ...(["bakery-gme", "bakery-gme-faa", "bakery-gme-bounded"] as const).map((name) =>
        simulated(name, { model: "cc" }),
      ),
    ],
  },
  {
    chart: "rmr-quadratic",
    title: "He's quadratic schedule, cache-coherent model",
    method:
      "He (2014), section 4.1.2: all threads conflict, and the highest gives way to every other before each entry. " +
      "The count is for its one passage.",
    scale: "log",
    xs: [4, 8, 16, 32],
    series: (["hadzilacos", "jpt"] as const).map((name) => ({
      name,
      at: (threads) => quadraticSchedule(named(name), threads).references,
    })),
  },
];

export const figures: readonly Figure[] = [classicFigure, ...mutexFigures, ...groupFigures];
