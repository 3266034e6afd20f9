import { realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Flags } from "../src/cli/flags.js";
import { UsageError } from "../src/cli/usage-error.js";
import { entryOf } from "./harness/builds.js";
import { inspectMachine, type Machine, type Runtime } from "./harness/machine.js";
import type { Timing } from "./harness/measure.js";

export const DEFAULT_TIMING: Timing = { warmUpMs: 220, durationMs: 100, runs: 5 };

const LONGEST_MS = 600_000;

export function toTiming(flags: Flags, defaults = DEFAULT_TIMING): Timing {
  return {
    runs: flags.integer("runs", 1, 1000) ?? defaults.runs,
    durationMs: flags.integer("duration", 1, LONGEST_MS) ?? defaults.durationMs,
    warmUpMs: flags.integer("warm-up", 0, LONGEST_MS) ?? defaults.warmUpMs,
  };
}

export function toRuntime(flags: Flags): { runtime: Runtime; machine: Machine } {
  const runtime = {
    path: flags.text("node") ?? process.execPath,
    flags: flags.each("node-flag"),
    otherBuild: toBuild(flags.text("against")),
  };
  try {
    return { runtime, machine: inspectMachine(runtime) };
  } catch {
    const command = [runtime.path, ...runtime.flags].join(" ");
    throw new UsageError(`--node and --node-flag must name a Node and its flags, but "${command}" does not run.`);
  }
}

function toBuild(folder: string | undefined): string | undefined {
  if (folder === undefined) return undefined;
  try {
    return pathToFileURL(realpathSync(entryOf(folder))).href;
  } catch {
    throw new UsageError(
      `--against takes the folder of a built group-mutex, with package.json and dist, not "${folder}".`,
    );
  }
}
