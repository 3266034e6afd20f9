// Turns the kept runs into the generated parts of docs/performance.md and the README.
import { type CellVerdict, gridsOf } from "../report/grid.js";
import { heatMap } from "../report/heat-map.js";
import { crowdingMark, describeRun, type JobLine } from "../report/report.js";
import { figure, nanoseconds, rate } from "../report/text.js";
import type { Verdict } from "../targets/verdicts.js";
import { type KeptRun, majorOf } from "./kept-runs.js";
import { markdownTable, plain } from "./page.js";

const NOTHING = "–";

/** The benchmark's rows that each table of the page shows. */
const TABLES = {
  "pool-overhead": ["piscina", "queue", "queue-flat"],
  drawn: ["no-lock", "changing", "rwlock", "more-rwlock", "cold-start"],
  kept: ["uncontended", "shared-2", "shared-8", "2x2", "8x2", "8x8", "8-mutex", "sleeping", "async", "inlined"],
  primitives: ["keyed", "semaphore", "condition", "more-primitives", "queued"],
  costs: ["latency", "memory", "minified"],
};

const CHART_TITLES: Readonly<Record<string, string>> = {
  grid: "GroupMutex: passages a second over a futex mutex's",
  "unfair-grid": "A textbook group lock with no fairness: passages a second over a futex mutex's",
};

const ratioOf = ({ measured }: Verdict): number => measured?.median ?? Number.NaN;
const shown = (verdict?: Verdict): string =>
  verdict?.measured ? `${Number(ratioOf(verdict).toPrecision(2))}` : NOTHING;

/** The measured cells of the default lock's grid, from the worst to the best. */
function rankedCells({ verdicts }: KeptRun): CellVerdict[] {
  const cells = gridsOf(verdicts).find(({ row }) => row === "grid")?.cells ?? [];
  return cells.filter(({ measured }) => measured).sort((first, second) => ratioOf(first) - ratioOf(second));
}

function tableOf(rows: readonly string[], runs: readonly KeptRun[], before: readonly string[][] = []): string {
  const newest = runs.at(-1) as KeptRun;
  const lines = rows
    .flatMap((name) => newest.verdicts.filter(({ row }) => row === name))
    .map(({ row, title, unit, threads, rate: perSecond }) => [
      title + crowdingMark(threads, newest.machine),
      perSecond === undefined || !unit.startsWith("×") || row === "memory" ? NOTHING : rate(perSecond),
      unit,
      ...runs.map(({ verdicts }) =>
        shown(verdicts.find((each) => each.row === row && each.title === title && each.unit === unit)),
      ),
    ]);
  const nodes = runs.map(({ machine }) => `Node ${majorOf(machine)}`);
  return markdownTable({ head: ["Workload", "Rate", "Figure", ...nodes], rows: [...before, ...lines] });
}

function gridExtremes(runs: readonly KeptRun[]): string[][] {
  const line = (title: string, pick: (cells: CellVerdict[]) => Verdict | undefined): string[] => [
    title,
    NOTHING,
    "× futex",
    ...runs.map((run) => shown(pick(rankedCells(run)))),
  ];
  return [
    line("The grid's worst cell with no work", (cells) => cells.find(({ cell }) => cell.workUs === 0)),
    line("Its worst cell with work", (cells) => cells.find(({ cell }) => cell.workUs > 0)),
    line("Its best cell", (cells) => cells.at(-1)),
  ];
}

function jobTable(jobs: readonly JobLine[]): string {
  const rows = jobs
    .filter(({ perSecond }) => perSecond === undefined)
    .map(({ tenants, way, timeNs, loads }) => {
      const steady = jobs.find((job) => job.perSecond && job.tenants === tenants && job.way === way);
      const latencies = steady ? [steady.p50Ns, steady.p99Ns].map(nanoseconds) : [NOTHING, NOTHING];
      return [`${tenants}`, way, nanoseconds(timeNs), figure(loads), ...latencies];
    });
  return markdownTable({ head: ["Tenants", "Way", "Burst: time", "Loads", "Arrivals: p50", "p99"], rows });
}

/** Markdown by the name of its section. `runs` are in the order of their Node. */
export function pageSections(runs: readonly KeptRun[]): Record<string, string> {
  const tables = Object.entries(TABLES).map(([name, rows]) => [
    name,
    tableOf(rows, runs, name === "drawn" ? gridExtremes(runs) : []),
  ]);
  return {
    job: jobTable((runs.at(-1) as KeptRun).jobs),
    ...Object.fromEntries(tables),
    targets: runs.map((run) => `- ${plain(describeRun(run))}`).join("\n"),
  };
}

export function readmeSection(run: KeptRun): string {
  const cells = rankedCells(run);
  const alone = run.verdicts.find(({ row, unit }) => row === "uncontended" && unit === "× futex");
  const described = (cell?: Verdict): string =>
    `${shown(cell)} times at ${cell === cells[0] ? "worst" : "best"} (${cell?.title})`;
  return [
    `On Node ${majorOf(run.machine)} and ${run.machine.cores} cores, one thread takes and releases a \`GroupMutex\` ${rate(alone?.rate ?? Number.NaN)} times a second.`,
    `That is ${shown(alone)} times the rate of the simplest mutex on \`Atomics\`, which has no sessions, fairness or recovery.`,
    `With several threads and a new session for every hold, it runs at ${described(cells[0])}`,
    `and ${described(cells.at(-1))}.`,
  ].join("\n");
}

export function gridCharts({ verdicts, machine }: KeptRun): Record<string, string> {
  const grids = gridsOf(verdicts).filter(({ row }) => row in CHART_TITLES);
  return Object.fromEntries(grids.map((grid) => [grid.row, heatMap(CHART_TITLES[grid.row] as string, grid, machine)]));
}
