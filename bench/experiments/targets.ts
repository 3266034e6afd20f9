import { readFileSync } from "node:fs";
import { jobLines } from "../report/report.js";
import { planOf } from "../targets/figure.js";
import { rowsFor } from "../targets/rows.js";
import { runPlan } from "../targets/verdicts.js";
import type { Experiment } from "./experiment.js";
import { fromText, type KeptRun, majorOf, pathOf, readKeptRuns, toText } from "./kept-runs.js";
import { hasSection, replaceSection } from "./page.js";
import { gridCharts, pageSections, readmeSection } from "./performance-page.js";

const PAGE = "docs/performance.md";
const README = "README.md";

/** Slow rows that have no target, and that the page shows for its newest Node only. */
const NEWEST_ONLY = ["unfair-grid", "no-queue", "arrivals"];
const NEWEST_NODE = 24;

function withRowsOf(fresh: KeptRun, before: KeptRun): KeptRun {
  const kept = before.verdicts.filter(({ row }) => !fresh.verdicts.some((verdict) => verdict.row === row));
  const jobs = before.jobs.map(
    (old) =>
      fresh.jobs.find(
        ({ way, tenants, perSecond }) => way === old.way && tenants === old.tenants && perSecond === old.perSecond,
      ) ?? old,
  );
  return { ...before, jobs, verdicts: [...kept, ...fresh.verdicts] };
}

export const targets: Experiment = {
  summary: "Every row on one Node, for docs/performance.md and the README",
  page: PAGE,
  // With every core busy, V8 can take a second to compile the paths that wait.
  timing: { warmUpMs: 1000, durationMs: 120, runs: 7 },
  async run({ runtime, onProgress, ...timing }, machine, rows) {
    const left = ["worst-cells", "peers", ...(majorOf(machine) < NEWEST_NODE ? NEWEST_ONLY : [])];
    const isWanted = (row: string): boolean => rows?.includes(row) ?? !left.includes(row);
    const figures = rowsFor(machine.cores).flatMap(({ name, figures }) => (isWanted(name) ? figures : []));
    const { results, verdicts } = await runPlan(planOf(figures), { ...timing, runtime, onProgress, skipWaits: true });

    // Through its text, so that the page shows the same rounding now and when a run on another Node rewrites it.
    const fresh = fromText(toText({ machine, timing, verdicts, jobs: jobLines(results) }));
    const before = rows && readKeptRuns().find((kept) => pathOf(kept) === pathOf(fresh));
    const run = before ? withRowsOf(fresh, before) : fresh;
    const runs = [...readKeptRuns().filter((kept) => pathOf(kept) !== pathOf(run)), run];
    runs.sort((first, second) => majorOf(first.machine) - majorOf(second.machine));
    const newest = runs.at(-1) as KeptRun;

    const { targets: machines = "", ...sections } = pageSections(runs);
    const page = Object.entries(sections).reduce(
      (text, [name, markdown]) => replaceSection(text, name, markdown),
      readFileSync(PAGE, "utf8"),
    );
    const readme = readFileSync(README, "utf8");
    const files = {
      [pathOf(run)]: toText(run),
      [PAGE]: page,
      ...(hasSection(readme, "speed") && { [README]: replaceSection(readme, "speed", readmeSection(newest)) }),
    };
    return { markdown: [machines], charts: gridCharts(newest), files, results, verdicts };
  },
};
