import { existsSync } from "node:fs";
import { UsageError } from "../src/cli/command.js";
import { algorithms } from "../src/index.js";
import type { Spec } from "./contenders/contender.js";
import { contenderNames, peerNames } from "./contenders/index.js";
import { commonFlags, commonHelp, oneOf, parseFlags, toNumber, toOutput, toTiming } from "./flags.js";
import type { Entry } from "./harness/messages.js";
import { CHOICES, SCHEDULE_LENGTH, type Work, workload } from "./harness/workload.js";
import { rows, TARGET_TIMING } from "./targets/rows.js";

const MAX_THREADS = 1024;
const catalogueNames: readonly string[] = algorithms.map(({ name }) => name);

export const help = `Usage: npm run bench -- [flags]

With no workload flag it measures the speed targets, which takes about two minutes.
  --rows A,B          Only these: ${Object.keys(rows).join(", ")}

A workload of your own; every combination of the lists is measured:
  --algorithms A,B    Names from the catalogue, algorithm files, "all", "peers", or any of
                      ${contenderNames.join(", ")}
                      (default: GroupMutex,futex)
  --threads N,N       Default 2
  --sessions N,N      Default 1. A read-write lock reads in session 1 and writes in the others
  --choice C          fixed: a thread keeps its session (default); random or cycle: a new one each passage;
                      lone: one thread asks for session 2 now and then while the rest stream session 1
  --skew S            With random choice, session k is drawn in proportion to 1/k^S (default 0)
  --critical WORK     Inside the lock: steps of arithmetic (200) or a sleep (1ms)
  --idle WORK         The same, between passages
  --async             Use the async calls, not the blocking ones
  --piscina           Make each passage a task of a piscina pool
  --strings           String sessions, for GroupMutex
  --max-threads N     Slots (default: 64 for the three classes, else one for each thread)
  --packed            Leave out the padding between threads' cells, for a catalogue entry or a file

Running (default: ${TARGET_TIMING.runs} turns of ${TARGET_TIMING.durationMs} ms):
${commonHelp}

Output, besides the tables; "-" is standard output, in their place:
  --json FILE  --csv FILE  --chart FILE.svg

Exits with 1 if a contender other than a peer broke exclusion, hung or threw, and with 2 on bad usage.`;

const text = { type: "string" } as const;
const toggle = { type: "boolean" } as const;

const workloadFlags = {
  algorithms: text,
  threads: text,
  sessions: text,
  choice: text,
  skew: text,
  critical: text,
  idle: text,
  async: toggle,
  piscina: toggle,
  strings: toggle,
  "max-threads": text,
  packed: toggle,
};

const readFlags = (args: string[]) =>
  parseFlags({ args, options: { ...commonFlags, ...workloadFlags, rows: text, json: text, csv: text, chart: text } });

type Values = ReturnType<typeof readFlags>["values"];

export function parseOptions(args: string[]) {
  const { values } = readFlags(args);
  const custom = Object.keys(values).find((flag) => flag in workloadFlags);
  if (custom && values.rows !== undefined) {
    throw new UsageError(`--rows picks workloads that are fixed, so it cannot go with --${custom}.`);
  }
  const outputs = {
    json: toOutput("json", values.json),
    csv: toOutput("csv", values.csv),
    chart: toOutput("chart", values.chart),
  };
  const places = Object.values(outputs).filter((place) => place !== undefined);
  if (new Set(places).size < places.length) throw new UsageError("--json, --csv and --chart each need their own file.");

  const allRows = Object.keys(rows);
  return {
    values,
    outputs,
    timing: toTiming(values, TARGET_TIMING),
    /** Undefined to measure `rows`. */
    entries: custom ? toEntries(values) : undefined,
    rows: [...new Set(values.rows?.split(",").map((row) => oneOf("Each of --rows", row, allRows)) ?? allRows)],
  };
}

function toEntries(values: Values): Entry[] {
  const numbers = (flag: string, list: string, high: number): number[] =>
    list.split(",").map((item) => toNumber(flag, item, 1, high));
  const choice = oneOf("--choice", values.choice ?? "fixed", CHOICES);
  const threadCounts = numbers("threads", values.threads ?? "2", MAX_THREADS);
  const sessionCounts = numbers("sessions", values.sessions ?? (choice === "lone" ? "2" : "1"), SCHEDULE_LENGTH);
  if (values.skew !== undefined && choice !== "random") throw new UsageError("--skew needs --choice random.");
  if (choice === "lone" && (threadCounts.includes(1) || sessionCounts.some((count) => count !== 2) || values.piscina)) {
    throw new UsageError("--choice lone needs 2 threads or more, exactly 2 sessions, and no --piscina.");
  }
  const common = {
    choice,
    skew: toNumber("skew", values.skew ?? "0", 0, 10, false),
    critical: toWork("critical", values.critical),
    idle: toWork("idle", values.idle),
    async: values.async ?? false,
    piscina: values.piscina ?? false,
  };
  const specs = toSpecs(values, Math.max(...threadCounts));
  return threadCounts.flatMap((threads) =>
    sessionCounts.flatMap((sessions) =>
      specs.map((spec) => ({ spec, load: workload({ ...common, threads, sessions }) })),
    ),
  );
}

function toWork(flag: string, work = "0"): Work {
  if (work.endsWith("ms")) return { sleepMs: toNumber(flag, work.slice(0, -2), 0, 1000, false) };
  return { steps: toNumber(flag, work, 0, 1_000_000) };
}

function toSpecs(values: Values, mostThreads: number): Spec[] {
  const slots = values["max-threads"];
  const maxThreads = slots === undefined ? undefined : toNumber("max-threads", slots, mostThreads, MAX_THREADS);
  const names = (values.algorithms ?? "GroupMutex,futex").split(",").flatMap(expandName);
  const hasLayout = (name: string): boolean => !contenderNames.includes(name);
  const takesStrings = (name: string): boolean => name === "GroupMutex" || name === "lease";
  if (values.packed && !names.some(hasLayout)) throw new UsageError("--packed needs a catalogue entry or a file.");
  if (values.strings && !names.some(takesStrings)) throw new UsageError("--strings needs GroupMutex or lease.");
  return names.map((name) => ({
    name,
    maxThreads: peerNames.includes(name) ? undefined : maxThreads,
    packed: values.packed && hasLayout(name),
    strings: values.strings && takesStrings(name),
  }));
}

export const isAlgorithmFile = (name: string): boolean => /\.[cm]?js$/.test(name) && existsSync(name);

function expandName(name: string): readonly string[] {
  if (name === "all") return catalogueNames;
  if (name === "peers") return peerNames;
  if (isAlgorithmFile(name)) return [name];
  const known = [...catalogueNames, ...contenderNames];
  if (known.includes(name)) return [name];
  throw new UsageError(`--algorithms: "${name}" is not a JavaScript file, nor one of all, peers, ${known.join(", ")}.`);
}
