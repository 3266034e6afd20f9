import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { runFlags } from "../../src/cli/bench.js";
import { Exit } from "../../src/cli/command.js";
import { Flags } from "../../src/cli/flags.js";
import { definitions, flagHelp } from "../../src/cli/help.js";
import { detectScreen, Terminal } from "../../src/cli/terminal.js";
import { describeFailure, UsageError } from "../../src/cli/usage-error.js";
import { isOurFailure } from "../harness/result.js";
import { progressOn } from "../report/progress.js";
import { toTerminal } from "../report/terminal.js";
import { toRuntime, toTiming } from "../settings.js";
import { chu } from "./chu.js";
import type { Experiment } from "./experiment.js";
import { hasSection, replaceSection } from "./page.js";
import { simulatedExperiment } from "./simulated-experiment.js";
import { figures } from "./simulated-figures.js";
import { sessions, threads } from "./sweeps.js";
import { targets } from "./targets.js";
import { equalBandwidth, queueingFigures, variedBandwidth } from "./tree-skip-figures.js";

const experiments: Record<string, Experiment> = {
  targets,
  threads,
  sessions,
  chu,
  "remote-references": simulatedExperiment("Remote references and hand-over time, from the simulator", figures),
  queueing: simulatedExperiment("Tree-Skip's queueing model at 65,536 threads", queueingFigures),
  "bandwidth-varied": simulatedExperiment("Tree locks by bandwidth, with varied holds", [variedBandwidth]),
  "bandwidth-equal": simulatedExperiment("Tree locks by bandwidth, with equal holds", [equalBandwidth]),
};

const experimentFlags = {
  ...runFlags,
  rows: { value: "A,B", help: "For targets: measure only these rows again, and keep the others." },
};

const help = (columns: number): string[] => [
  "Usage: npm run bench:experiment -- <experiment> [flags]",
  "",
  "Runs one experiment, and rewrites its tables and charts in the docs.",
  "",
  ...definitions(
    Object.entries(experiments).map(([name, { summary }]) => [name, summary]),
    columns,
  ),
  "",
  ...flagHelp(experimentFlags, columns),
];

async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    terminal.print(...help(terminal.screen.columns));
    return Exit.success;
  }
  const flags = new Flags(args, experimentFlags);
  const name = flags.positionals.join(" ");
  const experiment = Object.hasOwn(experiments, name) ? experiments[name] : undefined;
  if (!experiment) throw new UsageError(`Name one experiment of ${Object.keys(experiments).join(", ")}.`);
  const { page = "docs/experiments.md" } = experiment;
  const timing = toTiming(flags, experiment.timing);
  const { runtime, machine } = toRuntime(flags);
  // A missing marker should not come to light after minutes of measuring.
  if (!existsSync(page) || !hasSection(readFileSync(page, "utf8"), name)) {
    throw new UsageError(`${page} has no section for ${name}.`);
  }

  const progress = progressOn(process.stderr);
  const settings = { ...timing, runtime, onProgress: progress.update };
  const {
    markdown,
    charts,
    files = {},
    results = [],
    verdicts = [],
  } = await experiment.run(settings, machine, flags.list("rows"));
  progress.finish();

  const written: Record<string, string> = {
    ...files,
    ...Object.fromEntries(Object.entries(charts).map(([chart, svg]) => [`docs/charts/${chart}.svg`, svg])),
    [page]: replaceSection(files[page] ?? readFileSync(page, "utf8"), name, markdown.join("\n\n")),
  };
  for (const [path, content] of Object.entries(written)) {
    writeFileSync(path, content);
    terminal.print(`Wrote ${path}`);
  }
  if (results.length > 0) terminal.print(toTerminal({ machine, timing, results, verdicts }, terminal));
  return results.some(isOurFailure) ? Exit.failure : Exit.success;
}

const terminal = new Terminal(detectScreen(), (stream, text) => process[stream].write(text));
process.exitCode = await run(process.argv.slice(2), terminal).catch((thrown) => {
  terminal.error(describeFailure(thrown));
  return Exit.usage;
});
