import { algorithms } from "../../src/index.js";
import type { Machine } from "../harness/machine.js";
import { measure, type Settings } from "../harness/measure.js";
import type { Result } from "../harness/result.js";
import { ratioOf } from "../harness/statistics.js";
import { type Workload, workload } from "../harness/workload.js";
import { barChart, heatChart, lineChart, ratioText } from "../report/charts.js";
import { crowdingMark, describeRun, remarks, resultTable } from "../report/report.js";
import { figure, rate } from "../report/text.js";
import type { Experiment, Findings } from "./experiment.js";
import { folded, image, markdownTable, plain } from "./page.js";

const everyAlgorithm = algorithms.map(({ name }) => name);
const groupAlgorithms = algorithms.filter(({ kind }) => kind === "group").map(({ name }) => name);

const crossed = (names: readonly string[], loads: readonly Workload[]) =>
  names.flatMap((name) => loads.map((load) => ({ spec: { name }, load })));

const footnotes = (results: readonly Result[], timing: Settings, machine: Machine): string[] =>
  [...remarks({ results }), describeRun({ machine, timing })].map(plain);

interface Sweep {
  readonly name: "threads" | "sessions";
  readonly title: string;
  readonly locks: readonly string[];
  readonly loads: readonly Workload[];
}

async function sweep({ name, title, locks, loads }: Sweep, settings: Settings, machine: Machine): Promise<Findings> {
  const results = await measure(crossed([...locks, "futex"], loads), { ...settings, skipWaits: true });
  const columnOf = (load: Workload): string => load[name] + crowdingMark(load.threads, machine);
  const tiles = results.flatMap(({ spec, load, score }) =>
    score ? [{ row: spec.name, column: columnOf(load), value: score.throughput.median }] : [],
  );
  const cell = ({ score }: Result): string =>
    score ? `${rate(score.throughput.low)}–${rate(score.throughput.high)}` : "–";
  const spreads = markdownTable({
    head: ["Lock", ...loads.map(columnOf)],
    rows: [...locks, "futex"].map((lock) => [lock, ...results.filter(({ spec }) => spec.name === lock).map(cell)]),
  });
  return {
    markdown: [
      image(name, title),
      folded(`The lowest and highest run, by ${name}`, spreads),
      ...footnotes(results, settings, machine),
    ],
    charts: { [name]: heatChart(title, `${name} († more threads than cores)`, tiles) },
    results,
  };
}

const byThreads: Sweep = {
  name: "threads",
  title: "Empty passages a second: 2 sessions, drawn at random for each passage",
  locks: everyAlgorithm,
  loads: [1, 2, 4, 8].map((threads) => workload({ threads, sessions: 2, choice: "random" })),
};

const bySessions: Sweep = {
  name: "sessions",
  title: "Empty passages a second: 8 threads, each keeping its session",
  locks: groupAlgorithms,
  loads: [1, 2, 4, 8].map((sessions) => workload({ threads: 8, sessions })),
};

export const threads: Experiment = {
  summary: "Every algorithm, by threads",
  timing: { warmUpMs: 200, durationMs: 120, runs: 5 },
  run: (settings, machine) => sweep(byThreads, settings, machine),
};

export const sessions: Experiment = {
  summary: "Every group lock, by sessions",
  timing: { warmUpMs: 300, durationMs: 200, runs: 5 },
  run: (settings, machine) => sweep(bySessions, settings, machine),
};

export const layout: Experiment = {
  summary: "Each thread's cells on cache lines of their own, against packed",
  timing: { warmUpMs: 300, durationMs: 200, runs: 7 },
  async run(settings, machine) {
    const load = workload({ threads: 2 });
    const entries = everyAlgorithm.flatMap((name) => [false, true].map((packed) => ({ spec: { name, packed }, load })));
    const results = await measure(entries, { ...settings, skipWaits: true });
    const bars = everyAlgorithm.flatMap((label) => {
      const [padded, packed] = results.filter(({ spec }) => spec.name === label).map(({ score }) => score);
      return padded && packed ? [{ label, padded, packed, ...ratioOf(padded.rates, packed.rates) }] : [];
    });
    const title = "Throughput with padded blocks over packed: 2 threads, 1 session";
    const table = markdownTable({
      head: ["Lock", "Padded", "Packed", "Spread of the ratio"],
      rows: bars.map(({ label, padded, packed, low, high }) => [
        label,
        rate(padded.throughput.median),
        rate(packed.throughput.median),
        `${figure(low)}–${figure(high)}`,
      ]),
    });
    return {
      markdown: [image("layout", title), folded("Passages a second", table), ...footnotes(results, settings, machine)],
      charts: { layout: barChart(title, bars, { axis: "Above 1, padding helps", format: ratioText, parity: 1 }) },
      results,
    };
  },
};

/** Chu sleeps for 5 ms inside the lock and 5 ms outside it, and times 100 passages of each of 8 threads. */
const CHU = { threads: 8, choice: "random", critical: { sleepMs: 5 }, idle: { sleepMs: 5 } } as const;
const CHU_PASSAGES = 100 * CHU.threads;

export const chu: Experiment = {
  summary: "Chu's comparison of Keane-Moir with the space-efficient FCFS lock",
  timing: { warmUpMs: 100, durationMs: 1000, runs: 5 },
  async run(settings, machine) {
    const loads = [1, 2, 4, 8].map((sessions) => workload({ ...CHU, sessions }));
    const results = await measure(crossed(["keane-moir", "jpt", "lease"], loads), settings);
    const points = results.flatMap(({ spec, load, score }) =>
      score ? [{ series: spec.name, x: load.sessions, y: CHU_PASSAGES / score.throughput.median }] : [],
    );
    const title = "Time for 100 passages by each of 8 threads, with 5 ms inside and 5 ms outside";
    const table = markdownTable(resultTable({ results, machine, timing: settings, verdicts: [] }));
    return {
      markdown: [image("chu", title), folded("Every figure", table), ...footnotes(results, settings, machine)],
      charts: { chu: lineChart(title, points, "Sessions", { label: "Seconds", scale: "linear" }) },
      results,
    };
  },
};
