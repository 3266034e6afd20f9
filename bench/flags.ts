import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type ParseArgsConfig, parseArgs } from "node:util";
import { UsageError } from "../src/cli/command.js";
import { printable } from "../src/cli/terminal.js";
import { ModelError } from "../src/model/errors.js";
import { inspectMachine, type Machine, type Runtime } from "./harness/machine.js";
import type { Timing } from "./harness/measure.js";

/** Runs a command: exit code 2 for bad usage, 1 if it says that a contender failed. */
export async function runCommand(command: (args: string[]) => Promise<boolean>): Promise<void> {
  try {
    process.exitCode = (await command(process.argv.slice(2))) ? 0 : 1;
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof ModelError)) throw error;
    console.error(`${printable(error.message)}\nTry --help.`);
    process.exitCode = 2;
  }
}

export function parseFlags<Config extends ParseArgsConfig>(config: Config): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new UsageError((error as Error).message.replaceAll("\n", " "));
  }
}

export function toNumber(flag: string, text: string, low: number, high: number, whole = true): number {
  const value = (whole ? /^\d+$/ : /^\d*\.?\d+$/).test(text) ? Number(text) : Number.NaN;
  if (value >= low && value <= high) return value;
  throw new UsageError(`--${flag} takes a ${whole ? "whole " : ""}number from ${low} to ${high}, not "${text}".`);
}

export function oneOf<Name extends string>(what: string, text: string, names: readonly Name[]): Name {
  if (names.includes(text as Name)) return text as Name;
  throw new UsageError(`${what} must be one of ${names.join(", ")}, not "${text}".`);
}

/** Checked before the run, so that minutes of measuring are not lost to a typo. */
export function toOutput(flag: string, path: string | undefined): string | undefined {
  if (path === undefined || path === "-") return path;
  const isFolder = (place: string): boolean => existsSync(place) && statSync(place).isDirectory();
  if (isFolder(dirname(resolve(path))) && !isFolder(resolve(path))) return path;
  throw new UsageError(`--${flag} takes a file in a folder that exists, not "${path}".`);
}

/** The flags that every command has. */
export const commonFlags = {
  runs: { type: "string" },
  duration: { type: "string" },
  "warm-up": { type: "string" },
  node: { type: "string" },
  "node-flag": { type: "string", multiple: true },
  help: { type: "boolean", short: "h" },
} as const;

export const commonHelp = `  --runs N            Turns that each contender takes
  --duration MS       Length of a turn
  --warm-up MS        Running before the first turn, for 2 threads; twice as long for 8
  --node PATH         The Node that runs the contenders (default: this one)
  --node-flag=FLAG    A flag for it, such as --trace-deopt or --cpu-prof; may be repeated`;

interface CommonValues {
  readonly runs?: string;
  readonly duration?: string;
  readonly "warm-up"?: string;
  readonly node?: string;
  readonly "node-flag"?: string[];
}

const LONGEST_MS = 600_000;

export function toTiming(values: CommonValues, defaults: Timing): Timing {
  return {
    runs: toNumber("runs", values.runs ?? `${defaults.runs}`, 1, 1000),
    durationMs: toNumber("duration", values.duration ?? `${defaults.durationMs}`, 1, LONGEST_MS),
    warmUpMs: toNumber("warm-up", values["warm-up"] ?? `${defaults.warmUpMs}`, 0, LONGEST_MS),
  };
}

export function toRuntime(values: CommonValues): { runtime: Runtime; machine: Machine } {
  const runtime = { path: values.node ?? process.execPath, flags: values["node-flag"] ?? [] };
  try {
    return { runtime, machine: inspectMachine(runtime) };
  } catch {
    const command = [runtime.path, ...runtime.flags].join(" ");
    throw new UsageError(`--node and --node-flag must name a Node and its flags, but "${command}" does not run.`);
  }
}
