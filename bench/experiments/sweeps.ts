import { catalogue } from "../../src/algorithms/catalogue.js";
import type { Machine } from "../harness/machine.js";
import { measure, type Settings } from "../harness/measure.js";
import type { Result } from "../harness/result.js";
import { type Workload, workload } from "../harness/workload.js";
import { heatChart } from "../report/charts.js";
import { crowdingMark, describeRun, remarks } from "../report/report.js";
import { rate } from "../report/text.js";
import type { Experiment, Findings } from "./experiment.js";
import { folded, image, markdownTable, plain } from "./page.js";

const everyAlgorithm = catalogue.map(({ name }) => name);
const groupAlgorithms = catalogue.filter(({ kind }) => kind === "group").map(({ name }) => name);

export const crossed = (names: readonly string[], loads: readonly Workload[]) =>
  names.flatMap((name) => loads.map((load) => ({ spec: { name }, load })));

export const footnotes = (results: readonly Result[], timing: Settings, machine: Machine): string[] =>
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
    charts: {
      [name]: heatChart(
        title,
        `${name === "threads" ? "Threads" : "Sessions"} († more threads than cores). k is thousands of passages a second, M millions`,
        tiles,
      ),
    },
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
