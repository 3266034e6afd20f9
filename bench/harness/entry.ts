import { describeSpec, type Spec } from "../contenders/contender.js";
import { describeWorkload, type Workload } from "./workload.js";

/** One contender under one workload. */
export interface Entry {
  readonly spec: Spec;
  readonly load: Workload;
  /** For one whose runs are long, whatever `--duration` says. */
  readonly maxRuns?: number;
  /** For one whose passages are so slow that a run would count too few: how many times longer its runs are. */
  readonly stretch?: number;
}

export const keyOf = ({ spec, load }: Entry): string => `${describeSpec(spec)}; ${describeWorkload(load)}`;

export const distinct = (entries: readonly Entry[]): Entry[] => [
  ...new Map(entries.map((entry) => [keyOf(entry), entry])).values(),
];
