import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { UsageError } from "../../src/cli/command.js";
import { printable } from "../../src/cli/terminal.js";
import { commonFlags, commonHelp, oneOf, parseFlags, runCommand, toRuntime, toTiming } from "../flags.js";
import { isOurFailure } from "../harness/result.js";
import { progressOn } from "../report/progress.js";
import { remarks } from "../report/report.js";
import { TARGET_TIMING } from "../targets/rows.js";
import type { Experiment } from "./experiment.js";
import { replaceSection } from "./page.js";
import { remoteReferences } from "./remote-references.js";
import { chu, layout, sessions, threads } from "./sweeps.js";
import { targets, targetsOnNode24 } from "./targets.js";

const experiments: Record<string, Experiment> = {
  targets,
  "targets-node24": targetsOnNode24,
  threads,
  sessions,
  layout,
  chu,
  "remote-references": remoteReferences,
};

const help = `Usage: npm run bench:experiment -- <experiment> [flags]

Runs one experiment, and writes its section of docs/performance.md and its charts in docs/charts.
${Object.entries(experiments)
  .map(([name, { summary }]) => `  ${name.padEnd(19)} ${summary}`)
  .join("\n")}

${commonHelp}`;

const PAGE = "docs/performance.md";

await runCommand(async (args) => {
  const { values, positionals } = parseFlags({ args, options: commonFlags, allowPositionals: true });
  if (values.help) {
    console.log(help);
    return true;
  }
  const name = oneOf("The experiment", positionals.join(" "), Object.keys(experiments));
  const experiment = experiments[name] as Experiment;
  const timing = toTiming(values, experiment.timing ?? TARGET_TIMING);
  const { runtime, machine } = toRuntime(values);
  if (experiment.node !== undefined && Number.parseInt(machine.node, 10) !== experiment.node) {
    throw new UsageError(`${name} is about Node ${experiment.node}, not ${machine.node}. Name one with --node PATH.`);
  }
  // A missing marker should not come to light after minutes of measuring.
  replaceSection(readFileSync(PAGE, "utf8"), name, "");

  const progress = progressOn(process.stderr);
  const {
    markdown,
    charts,
    results = [],
  } = await experiment.run({ ...timing, runtime, onProgress: progress.update }, machine);
  progress.finish();

  const write = (path: string, content: string): void => {
    writeFileSync(path, content);
    console.log(`Wrote ${path}`);
  };
  mkdirSync("docs/charts", { recursive: true });
  for (const [chart, svg] of Object.entries(charts)) write(`docs/charts/${chart}.svg`, svg);
  write(PAGE, replaceSection(readFileSync(PAGE, "utf8"), name, markdown.join("\n\n")));
  for (const line of remarks({ results })) console.log(printable(line));
  return !results.some(isOurFailure);
});
