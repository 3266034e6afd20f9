import { writeFileSync } from "node:fs";
import { loadAlgorithm } from "../src/cli/user-file.js";
import { runCommand, toRuntime } from "./flags.js";
import { measure } from "./harness/measure.js";
import { isOurFailure } from "./harness/result.js";
import { help, isAlgorithmFile, parseOptions } from "./options.js";
import { toCsv } from "./report/csv.js";
import { progressOn } from "./report/progress.js";
import type { Report } from "./report/report.js";
import { toTerminal } from "./report/terminal.js";
import { runTargets } from "./targets/verdicts.js";

await runCommand(async (args) => {
  const { values, outputs, timing, entries, rows } = parseOptions(args);
  if (values.help) {
    console.log(help);
    return true;
  }
  for (const { spec } of entries ?? []) if (isAlgorithmFile(spec.name)) await loadAlgorithm(spec.name);
  const { runtime, machine } = toRuntime(values);
  const progress = progressOn(process.stderr);
  const settings = { ...timing, runtime, onProgress: progress.update };
  const measured = entries
    ? { results: await measure(entries, settings), verdicts: [] }
    : await runTargets(rows, settings);
  progress.finish();

  const report: Report = { machine, timing, ...measured };
  const write = (place: string, content: string): void => {
    if (place === "-") process.stdout.write(content);
    else writeFileSync(place, content);
  };
  if (!Object.values(outputs).includes("-")) console.log(toTerminal(report));
  if (outputs.json) write(outputs.json, `${JSON.stringify(report, null, 2)}\n`);
  if (outputs.csv) write(outputs.csv, toCsv(report));
  if (outputs.chart) write(outputs.chart, (await import("./report/charts.js")).reportChart(report));
  return !report.results.some(isOurFailure);
});
