import { fork } from "node:child_process";
import { once } from "node:events";
import type { Runtime } from "../harness/machine.js";
import { keyOf, measure, type Settings } from "../harness/measure.js";
import type { Entry } from "../harness/messages.js";
import type { Result } from "../harness/result.js";
import { ratioOf, type Spread, spreadOf } from "../harness/statistics.js";
import type { Footprint } from "./footprint.js";
import { rows, type Target } from "./rows.js";

const TURN_NS = 1e6;
const KIB = 1024;

/** A target beside what was measured. */
export interface Verdict {
  readonly row: string;
  readonly title: string;
  /** What the numbers count, such as `× futex`. */
  readonly unit: string;
  readonly threads: number;
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly measured?: Spread;
  readonly outcome: "met" | "missed" | "not measured";
  readonly reason?: string;
}

export async function runTargets(
  names: readonly string[],
  settings: Settings,
): Promise<{ results: Result[]; verdicts: Verdict[] }> {
  const entries = names.flatMap((name) => [
    ...(rows[name]?.targets ?? []).flatMap(entriesOf),
    ...(rows[name]?.others ?? []),
  ]);
  const results = await measure(entries, settings);
  const memory = names.includes("memory") ? judgeFootprint(await measureFootprint(settings.runtime)) : [];
  const verdicts = names.flatMap((name) =>
    name === "memory" ? memory : (rows[name]?.targets ?? []).map((target) => judge(name, target, results)),
  );
  return { results, verdicts };
}

const entriesOf = (target: Target): Entry[] =>
  target.figure === "ratio" ? [target.ours, target.theirs] : [target.ours];

export function judge(row: string, target: Target, results: readonly Result[]): Verdict {
  const needed = entriesOf(target).map((entry) => results.find((result) => keyOf(result) === keyOf(entry)));
  const [ours, theirs] = needed.map((result) => result?.score);
  const unscored = needed.find((result) => result?.score === undefined);
  const common = {
    row,
    title: target.title,
    threads: target.ours.load.threads,
    reason: unscored && `${unscored.spec.name}: ${unscored.reason}`,
  };
  switch (target.figure) {
    case "ratio": {
      const measured = ours && theirs && ratioOf(ours.rates, theirs.rates);
      return decide({ ...common, unit: `× ${target.theirs.spec.name}`, atLeast: target.atLeast, measured });
    }
    case "share":
      return decide({
        ...common,
        unit: "slowest thread's share",
        atLeast: target.atLeast,
        measured: ours?.slowestShare,
      });
    case "turns": {
      const p99 = ours?.waitNs?.p99;
      const measured = p99 && { median: p99.median / TURN_NS, low: p99.low / TURN_NS, high: p99.high / TURN_NS };
      return decide({ ...common, unit: "p99 wait in turns of 1 ms", atMost: target.atMost, measured });
    }
  }
}

function decide(verdict: Omit<Verdict, "outcome">): Verdict {
  const { measured, atLeast = 0, atMost = Number.POSITIVE_INFINITY } = verdict;
  if (measured === undefined) return { ...verdict, outcome: "not measured" };
  return { ...verdict, outcome: measured.median >= atLeast && measured.median <= atMost ? "met" : "missed" };
}

async function measureFootprint({ path }: Runtime): Promise<Footprint | undefined> {
  const options = { execPath: path, execArgv: ["--expose-gc"], timeout: 60_000 };
  const child = fork(new URL("./footprint.js", import.meta.url), options);
  let footprint: Footprint | undefined;
  child.on("message", (message: Footprint) => {
    footprint = message;
  });
  await once(child, "close");
  return footprint;
}

function judgeFootprint(footprint: Footprint | undefined): Verdict[] {
  const verdict = (title: string, unit: string, atMost: number, figure: (of: Footprint) => number[]): Verdict => {
    const found = footprint ? { measured: spreadOf(figure(footprint)) } : { reason: "its process failed" };
    return decide({ row: "memory", title, unit, threads: 1, atMost, ...found });
  };
  return [
    verdict("Memory of a default lock", "KiB, shared and heap", 64, (of) => [of.defaultBytes / KIB]),
    verdict("Memory a slot, at 1024 slots", "× that at 64", 1, (of) => [of.bytesPerSlot[1024] / of.bytesPerSlot[64]]),
    verdict("Growth over a million sessions", "KiB", 64, (of) => of.growthBytes.map((bytes) => bytes / KIB)),
  ];
}
