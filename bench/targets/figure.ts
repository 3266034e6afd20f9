import { describeSpec, type Spec } from "../contenders/contender.js";
import { isOurs } from "../contenders/index.js";
import { distinct, type Entry, keyOf } from "../harness/entry.js";
import { heatsByComparison, heatsByThreads } from "../harness/heats.js";
import type { Score } from "../harness/result.js";
import { ratioOf, type Spread } from "../harness/statistics.js";
import { describeWorkload, type Workload, workload } from "../harness/workload.js";

/** A place in the grid. The work is done inside the lock, and again outside it. */
export interface Cell {
  readonly threads: number;
  readonly sessions: number;
  readonly workUs: number;
}

/** One number to work out from some entries. With `atLeast` or `atMost` it is a target; otherwise it is only shown. */
export interface Measure {
  readonly title: string;
  /** What the number counts, such as `× futex`. */
  readonly unit: string;
  /** The one that it is about comes first. */
  readonly entries: readonly Entry[];
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly cell?: Cell;
  read(...scores: Score[]): Spread | undefined;
}

export interface Figure extends Measure {
  readonly row: string;
}

/** What `--rows` picks. */
export interface Row {
  readonly name: string;
  readonly summary: string;
  /** It is left out of the default run, to keep that short. */
  readonly isExtra?: boolean;
  readonly figures: readonly Figure[];
}

export function row(name: string, summary: string, measures: readonly Measure[]): Row {
  return { name, summary, figures: measures.map((measure) => ({ row: name, ...measure })) };
}

export const extra = (made: Row): Row => ({ ...made, isExtra: true });

export const entry = (spec: string | Spec, load: Partial<Workload> = {}): Entry => ({
  spec: typeof spec === "string" ? { name: spec } : spec,
  load: workload(load),
});

/** One entry's throughput over another's. */
export function ratio(title: string, ours: Entry, theirs: Entry, atLeast?: number): Measure {
  const unit = `× ${theirs.spec.build === "other" ? "other build" : theirs.spec.name}`;
  return { title, unit, entries: [ours, theirs], atLeast, read: (first, second) => ratioOf(first.rates, second.rates) };
}

/** A mutex ignores sessions, so one run of it serves every figure with the same threads and work. */
export function versusMutex(title: string, ours: Entry, mutex: string, atLeast?: number): Measure {
  const { threads, critical, idle, async, trial } = ours.load;
  return ratio(title, ours, entry(mutex, { threads, critical, idle, async, trial }), atLeast);
}

export function versusOtherBuild(title: string, ours: Entry, atLeast?: number): Measure {
  return ratio(title, ours, { ...ours, spec: { ...ours.spec, build: "other" } }, atLeast);
}

/** Sets each of our own entries beside the other build's, unless one of `figures` does already. */
export function againstOtherBuild(subjects: readonly Entry[], figures: readonly Figure[]): Figure[] {
  const planned = figures.flatMap(({ entries }) => entries.map(keyOf));
  return distinct(subjects)
    .filter(({ spec }) => isOurs(spec))
    .map((ours) => versusOtherBuild(`${describeSpec(ours.spec)}, ${describeWorkload(ours.load)}`, ours))
    .filter(({ entries }) => !planned.includes(keyOf(entries[1] as Entry)))
    .map((measure) => ({ row: "against", ...measure }));
}

/** What one run of the benchmark measures, and what it then works out. */
export interface Plan {
  readonly entries: readonly Entry[];
  readonly heats: readonly (readonly Entry[])[];
  readonly figures: readonly Figure[];
}

/** `own` is a workload of the user's, in which anything may be compared with anything. */
export function planOf(figures: readonly Figure[], own?: readonly Entry[]): Plan {
  const compared = figures.map(({ entries }) => entries);
  const entries = distinct([...(own ?? []), ...compared.flat()]);
  return { entries, figures, heats: own ? heatsByThreads(entries) : heatsByComparison(compared) };
}
