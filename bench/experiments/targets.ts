import { barChart, ratioText } from "../report/charts.js";
import { crowdingMark, describeRun, type Report, remarks, resultTable, verdictTable } from "../report/report.js";
import { rows, TARGET_TIMING } from "../targets/rows.js";
import { runTargets } from "../targets/verdicts.js";
import type { Experiment } from "./experiment.js";
import { folded, markdownTable, plain } from "./page.js";

/** Chosen by workload and not by outcome: no contention, sharing, and the contention where sessions cost most. */
const HEADLINES = [
  "1 thread, number session",
  "2 threads, 1 session",
  "8 threads, 1 session",
  "2 threads, 2 sessions",
  "8 threads, 2 sessions",
  "8 threads, 8 sessions",
];

function headline({ verdicts, machine }: Report): string {
  const bars = HEADLINES.flatMap((wanted) => {
    const found = verdicts.find(({ title, unit }) => title === wanted && unit === "× futex");
    return found?.measured ? [{ ...found.measured, label: wanted + crowdingMark(found.threads, machine) }] : [];
  });
  const axis = `Empty passages; ${machine.cores} cores, Node ${machine.node}; † more threads than cores`;
  return barChart("GroupMutex throughput over a bare futex mutex", bars, { axis, format: ratioText, parity: 1 });
}

const targetsOn = (node: number, drawsHeadline: boolean): Experiment => ({
  summary: `The speed targets on Node ${node}${drawsHeadline ? ", and the README's chart" : ""}`,
  timing: TARGET_TIMING,
  node,
  async run(settings, machine) {
    const report = { machine, timing: settings, ...(await runTargets(Object.keys(rows), settings)) };
    return {
      markdown: [
        markdownTable(verdictTable(report)),
        folded("Every contender, with the peers and piscina", markdownTable(resultTable(report))),
        ...[...remarks(report), describeRun(report)].map(plain),
      ],
      charts: drawsHeadline ? { headline: headline(report) } : ({} as Record<string, string>),
      results: report.results,
    };
  },
});

export const targets = targetsOn(20, true);
export const targetsOnNode24 = targetsOn(24, false);
