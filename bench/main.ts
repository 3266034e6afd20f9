import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type Context, Exit } from "../src/cli/command.js";
import { type Terminal, table } from "../src/cli/terminal.js";
import { loadAlgorithm } from "../src/cli/user-file.js";
import { contenderNames } from "./contenders/index.js";
import { isOurFailure } from "./harness/result.js";
import { toOutputs, toPlan } from "./options.js";
import { catalogueNames, isAlgorithmFile } from "./own-workload.js";
import { toCsv } from "./report/csv.js";
import { progressOn } from "./report/progress.js";
import type { Report } from "./report/report.js";
import { toTerminal } from "./report/terminal.js";
import { toRuntime, toTiming } from "./settings.js";
import { rowsFor } from "./targets/rows.js";
import { runPlan } from "./targets/verdicts.js";
import { optional, Unavailable } from "./unavailable.js";

/** The body of `group-mutex bench`. Returns the exit code. */
export async function runBenchmark({ flags, terminal }: Context): Promise<number> {
  if (flags.has("list")) return list(terminal);
  const plan = toPlan(flags, availableParallelism());
  const outputs = toOutputs(flags);
  const timing = toTiming(flags);
  const { runtime, machine } = toRuntime(flags);
  for (const { spec } of plan.entries) if (isAlgorithmFile(spec.name)) await loadAlgorithm(spec.name);
  const charts = outputs.chart === undefined ? undefined : await loadCharts(terminal);

  const progress = progressOn(process.stderr);
  const report: Report = {
    machine,
    timing,
    ...(await runPlan(plan, { ...timing, runtime, onProgress: progress.update })),
  };
  progress.finish();

  const write = (place: string, content: string): void => {
    if (place === "-") terminal.write("stdout", content);
    else writeFileSync(place, content);
  };
  if (!Object.values(outputs).includes("-")) terminal.print(toTerminal(report, terminal));
  if (outputs.json) write(outputs.json, `${JSON.stringify(report, null, 2)}\n`);
  if (outputs.csv) write(outputs.csv, toCsv(report));
  if (outputs.chart && charts) write(outputs.chart, charts.reportChart(report));
  return report.results.some(isOurFailure) ? Exit.failure : Exit.success;
}

async function loadCharts(terminal: Terminal): Promise<typeof import("./report/charts.js") | undefined> {
  try {
    return await optional("@observablehq/plot linkedom", import("./report/charts.js"));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    terminal.error(`The chart is skipped: ${error.message}`);
  }
}

function list(terminal: Terminal): number {
  const rows = rowsFor(availableParallelism()).map(({ name, summary, isExtra }) => [
    name + (isExtra ? "*" : ""),
    summary,
  ]);
  terminal.print(...table([["Row", "What it measures"], ...rows]), "* Not in the default run.", "");
  terminal.say(`Locks: ${contenderNames.join(", ")}.`);
  terminal.say(`Algorithms: ${catalogueNames.join(", ")}.`);
  return Exit.success;
}
