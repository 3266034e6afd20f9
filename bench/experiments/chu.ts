import { fileURLToPath } from "node:url";
import { measure } from "../harness/measure.js";
import { workload } from "../harness/workload.js";
import { lineChart } from "../report/charts.js";
import { resultTable } from "../report/report.js";
import type { Experiment } from "./experiment.js";
import { folded, image, markdownTable } from "./page.js";
import { crossed, footnotes } from "./sweeps.js";

/** Chu sleeps for 5 ms inside the lock and 5 ms outside it, and times 100 passages of each of 8 threads. */
const CHU = { threads: 8, choice: "random", critical: { sleepMs: 5 }, idle: { sleepMs: 5 } } as const;
const CHU_PASSAGES = 100 * CHU.threads;

/** It is in no catalogue, so the harness loads its built file as it would a user's. */
const WITHOUT_FCFS = "jpt-without-fcfs";
const withoutFcfsFile = fileURLToPath(new URL(`${WITHOUT_FCFS}.js`, import.meta.url));

export const chu: Experiment = {
  summary: "Chu's comparison of Keane-Moir with the space-efficient FCFS lock",
  timing: { warmUpMs: 100, durationMs: 1000, runs: 5 },
  async run(settings, machine) {
    const loads = [1, 2, 4, 8].map((sessions) => workload({ ...CHU, sessions }));
    const measured = await measure(crossed(["keane-moir", "jpt", withoutFcfsFile, "lease"], loads), settings);
    const results = measured.map((result) =>
      result.spec.name === withoutFcfsFile ? { ...result, spec: { ...result.spec, name: WITHOUT_FCFS } } : result,
    );
    const points = results.flatMap(({ spec, load, score }) =>
      score ? [{ series: spec.name, x: load.sessions, y: CHU_PASSAGES / score.throughput.median }] : [],
    );
    const title = "Time for 100 passages by each of 8 threads, with 5 ms inside and 5 ms outside";
    const table = markdownTable(resultTable({ results, machine, timing: settings, verdicts: [] }));
    return {
      markdown: [image("chu", title), folded("Every figure", table), ...footnotes(results, settings, machine)],
      charts: { chu: lineChart(title, points, "Sessions", { label: "Time (seconds)", scale: "linear" }) },
      results,
    };
  },
};
