import { describeSpec } from "../contenders/contender.js";
import { type Entry, keyOf } from "../harness/entry.js";
import { measure, type Settings } from "../harness/measure.js";
import { hasShare, type Result, type Score } from "../harness/result.js";
import type { Spread } from "../harness/statistics.js";
import type { Figure, Plan } from "./figure.js";

/** Wherever threads contend, a target also asks that the slowest gets this much of an equal share. */
export const LEAST_SHARE = 0.25;

/** A figure as it was measured. */
export interface Verdict extends Omit<Figure, "entries" | "read"> {
  readonly threads: number;
  readonly measured?: Spread;
  /** Passages a second, of the entry that the figure is about. */
  readonly rate?: number;
  /** Its slowest thread's passages over an equal share. */
  readonly share?: number;
  /** `shown`: it has no target. */
  readonly outcome: "met" | "missed" | "shown" | "not measured";
  readonly reason?: string;
}

export async function runPlan(plan: Plan, settings: Settings): Promise<{ results: Result[]; verdicts: Verdict[] }> {
  const results = await measure(plan.entries, settings, plan.heats);
  return { results, verdicts: plan.figures.map((figure) => judge(figure, results)) };
}

export const hasTarget = ({ atLeast, atMost }: Pick<Figure, "atLeast" | "atMost">): boolean =>
  atLeast !== undefined || atMost !== undefined;

export function judge({ entries, read, ...figure }: Figure, results: readonly Result[]): Verdict {
  const needed = entries.map((entry) => results.find((result) => keyOf(result) === keyOf(entry)) as Result);
  const { load } = entries[0] as Entry;
  const described = { ...figure, threads: load.threads };
  const unscored = needed.find(({ score }) => score === undefined);
  if (unscored) {
    return { ...described, outcome: "not measured", reason: `${describeSpec(unscored.spec)}: ${unscored.reason}` };
  }

  const scores = needed.map(({ score }) => score as Score);
  const measured = read(...scores);
  if (measured === undefined || !Number.isFinite(measured.median)) {
    return { ...described, outcome: "not measured", reason: "too few passages were made" };
  }
  const [{ throughput, slowestShare }] = scores as [Score];
  const share = hasShare(load) ? slowestShare.median : undefined;
  const { atLeast = 0, atMost = Number.POSITIVE_INFINITY } = figure;
  const isMet = measured.median >= atLeast && measured.median <= atMost && (share ?? 1) >= LEAST_SHARE;
  const outcome = hasTarget(figure) ? (isMet ? "met" : "missed") : "shown";
  return { ...described, measured, rate: throughput.median, share, outcome };
}
