import { existsSync } from "node:fs";
import { catalogue } from "../src/algorithms/catalogue.js";
import type { Flags } from "../src/cli/flags.js";
import { UsageError } from "../src/cli/usage-error.js";
import type { Spec } from "./contenders/contender.js";
import { contenderNames, isAlgorithm, isOurs, peerNames, takesStrings } from "./contenders/index.js";
import type { Entry } from "./harness/entry.js";
import { threadCounts } from "./harness/machine.js";
import { CHOICES, MAX_THREADS, SCHEDULE_LENGTH, type Work, type Workload, workload } from "./harness/workload.js";

export const catalogueNames: readonly string[] = catalogue.map(({ name }) => name);

/** Every combination of the lists in the workload flags. */
export function toEntries(flags: Flags, cores: number): Entry[] {
  const common = toCommon(flags);
  const isLone = common.choice === "lone";
  const slots = flags.integer("max-threads", 1, MAX_THREADS) ?? MAX_THREADS;
  const fewest = isLone ? 2 : 1;
  const threadList =
    flags.integers("threads", 1, MAX_THREADS) ??
    threadCounts(cores, 2 * cores).filter((threads) => threads >= fewest && threads <= Math.max(fewest, slots));
  const sessionList = flags.integers("sessions", 1, SCHEDULE_LENGTH) ?? [isLone || flags.has("writes") ? 2 : 1];
  if (isLone && (threadList.includes(1) || sessionList.some((count) => count !== 2) || common.piscina)) {
    throw new UsageError("--choice lone needs 2 threads or more, exactly 2 sessions, and no --piscina.");
  }
  const specs = toSpecs(flags, Math.max(...threadList));
  return threadList.flatMap((threads) =>
    sessionList.flatMap((sessions) =>
      specs.map((spec) => ({ spec, load: workload({ ...common, threads, sessions }) })),
    ),
  );
}

function toCommon(flags: Flags): Partial<Workload> {
  flags.refuseTogether("writes", "sessions", "choice", "skew");
  const writes = flags.integer("writes", 1, 100);
  const choice = flags.oneOf("choice", CHOICES) ?? (writes ? "random" : "fixed");
  const skew = flags.amount("skew");
  if (skew !== undefined && choice !== "random") throw new UsageError("--skew needs --choice random.");
  return {
    choice,
    skew: skew ?? 0,
    writes,
    critical: toWork(flags, "critical"),
    idle: toWork(flags, "idle"),
    async: flags.has("async"),
    piscina: flags.has("piscina"),
  };
}

function toWork(flags: Flags, flag: string): Work {
  const text = flags.text(flag) ?? "0";
  const [, digits, unit] = /^(\d*\.?\d+)(ms|[uµ]s)?$/.exec(text) ?? [];
  const amount = Number(digits);
  if (unit === undefined && Number.isInteger(amount) && amount <= 1_000_000) return { steps: amount };
  if (unit !== undefined && amount <= 1000) return unit === "ms" ? { sleepMs: amount } : { busyUs: amount };
  throw new UsageError(`--${flag} takes up to 1000000 steps, 1000us of arithmetic or 1000ms of sleep, not "${text}".`);
}

function toSpecs(flags: Flags, mostThreads: number): Spec[] {
  const maxThreads = flags.integer("max-threads", mostThreads, MAX_THREADS);
  const named = (flags.list("algorithms") ?? ["GroupMutex", "futex"]).flatMap(expandName).map((name) => ({ name }));
  const [packed, strings] = [flags.has("packed"), flags.has("strings")];
  if (packed && !named.some(isAlgorithm)) throw new UsageError("--packed needs a catalogue entry or a file.");
  if (strings && !named.some(takesStrings)) throw new UsageError("--strings needs a lock such as GroupMutex.");
  return named.map((spec) => ({
    ...spec,
    maxThreads: isOurs(spec) || spec.name === "inlined-bakery" ? maxThreads : undefined,
    packed: (packed && isAlgorithm(spec)) || undefined,
    strings: (strings && takesStrings(spec)) || undefined,
  }));
}

export const isAlgorithmFile = (name: string): boolean => /\.[cm]?js$/.test(name) && existsSync(name);

function expandName(name: string): readonly string[] {
  if (name === "all") return catalogueNames;
  if (name === "peers") return peerNames;
  const known = [...catalogueNames, ...contenderNames];
  if (isAlgorithmFile(name) || known.includes(name)) return [name];
  throw new UsageError(`--algorithms: "${name}" is not a JavaScript file, nor one of all, peers, ${known.join(", ")}.`);
}
