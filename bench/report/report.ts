import { count } from "../../src/cli/terminal.js";
import { describeSpec } from "../contenders/contender.js";
import { describeMachine, type Machine } from "../harness/machine.js";
import type { Timing } from "../harness/measure.js";
import { hasShare, type Result } from "../harness/result.js";
import type { Spread } from "../harness/statistics.js";
import { describeWorkload } from "../harness/workload.js";
import { LEAST_SHARE, type Verdict } from "../targets/verdicts.js";
import { figure, nanoseconds, rate } from "./text.js";

/** All that a run found. This is also its JSON. */
export interface Report {
  readonly machine: Machine;
  readonly timing: Timing;
  readonly results: readonly Result[];
  readonly verdicts: readonly Verdict[];
}

/** Text that is not yet escaped for any medium. */
export interface Table {
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const NOTHING = "–";

export const crowdingMark = (threads: number, { cores }: Machine): string => (threads > cores ? "†" : "");

export function describeRun({ machine, timing }: Pick<Report, "machine" | "timing">): string {
  const method = `Medians of ${count(timing.runs, "run")} of ${timing.durationMs} ms, after a warm-up of ${timing.warmUpMs} ms`;
  return `${describeMachine(machine)}. ${method}. † More threads than cores.`;
}

const range = ({ low, high }: Spread, format = figure): string => `${format(low)}–${format(high)}`;

export function verdictTable({ verdicts, machine }: Pick<Report, "verdicts" | "machine">): Table {
  return {
    head: ["Row", "Workload", "Figure", "Measured", "Spread", "Target", "Share", "Result"],
    rows: verdicts.map(({ row, title, unit, threads, measured, atLeast, atMost, share, outcome }) => [
      row,
      title + crowdingMark(threads, machine),
      unit,
      measured ? figure(measured.median) : NOTHING,
      measured && measured.low < measured.high ? range(measured) : NOTHING,
      atLeast === undefined ? (atMost === undefined ? NOTHING : `≤ ${atMost}`) : `≥ ${atLeast}`,
      share === undefined ? NOTHING : figure(share),
      outcome === "missed" && (share ?? 1) < LEAST_SHARE ? "missed, unfair" : outcome,
    ]),
  };
}

export function resultTable({ results, machine }: Report): Table {
  const rows = results.toSorted(byWorkload).flatMap(({ spec, load, score }) => {
    if (score === undefined || load.trial?.kind === "job") return [];
    const { waitNs, holdersPerChange } = score;
    const waits = waitNs ? [waitNs.p50, waitNs.p99.median, waitNs.max].map(nanoseconds) : Array(3).fill(NOTHING);
    const row: string[] = [
      describeWorkload(load) + crowdingMark(load.threads, machine),
      describeSpec(spec),
      rate(score.throughput.median),
      range(score.throughput, rate),
      ...waits,
      hasShare(load) ? figure(score.slowestShare.median) : NOTHING,
      holdersPerChange === undefined ? NOTHING : rate(holdersPerChange),
      nanoseconds(score.cpuNsPerPassage),
    ];
    return [row];
  });
  const head = ["Workload", "Lock", "Passages/s", "Spread", "Wait p50", "p99", "max", "Share", "Holders/change"];
  return { head: [...head, "CPU/passage"], rows };
}

const WAYS: Readonly<Record<string, string>> = {
  Mutex: "Mutex, no queue",
  GroupMutex: "GroupMutex, no queue",
  SessionQueue: "GroupMutex and SessionQueue",
  "by-hand": "Batched by hand, no lock",
};

/** One way of doing the pool job. A task's latency runs from its arrival to its answer. */
export interface JobLine {
  readonly tenants: number;
  readonly perSecond?: number;
  readonly way: string;
  readonly timeNs: number;
  readonly loads: number;
  readonly p50Ns: number;
  readonly p99Ns: number;
}

export function jobLines(results: readonly Result[]): JobLine[] {
  const inOrder = Object.keys(WAYS).flatMap((way) => results.filter(({ spec }) => spec.name === way));
  return inOrder.sort(byWorkload).flatMap(({ spec, load: { trial, sessions }, score }) => {
    if (trial?.kind !== "job" || !score?.waitNs || !score.counts?.loads) return [];
    const line = {
      tenants: sessions,
      perSecond: trial.perSecond,
      way: describeSpec({ ...spec, name: WAYS[spec.name] as string }),
      timeNs: (1e9 * trial.tasks) / score.throughput.median,
      loads: score.counts.loads.median,
      p50Ns: score.waitNs.p50,
      p99Ns: score.waitNs.p99.median,
    };
    return [line];
  });
}

export function jobTable({ results }: Pick<Report, "results">): Table {
  const rows = jobLines(results).map(({ tenants, perSecond, way, timeNs, loads, p50Ns, p99Ns }) => [
    `${tenants} tenants, ${perSecond ? `${perSecond} tasks a second` : "a burst"}`,
    way,
    nanoseconds(timeNs),
    figure(loads),
    ...[p50Ns, p99Ns].map(nanoseconds),
  ]);
  return { head: ["Job", "Way", "Time", "Loads", "Latency p50", "p99"], rows };
}

function byWorkload({ load: first }: Result, { load: second }: Result): number {
  return describeWorkload(first).localeCompare(describeWorkload(second), "en", { numeric: true });
}

/** Why each contender without a score has none, and which had to be restarted. */
export function remarks({ results }: Pick<Report, "results">): string[] {
  const lines = results
    .filter(({ score }) => score === undefined)
    .map(({ spec, load, status, reason }) =>
      status === "skipped"
        ? `${describeSpec(spec)} was skipped: ${reason}`
        : `${describeSpec(spec)} FAILED with ${describeWorkload(load)}, and has no score: ${reason}`,
    );
  const restarts = results.flatMap(({ spec, load, restarts = [] }) =>
    restarts.map((reason) => `${describeSpec(spec)} was restarted with ${describeWorkload(load)}: ${reason}`),
  );
  return [...new Set(lines), ...restarts];
}
