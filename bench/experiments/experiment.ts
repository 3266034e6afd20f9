import type { Machine } from "../harness/machine.js";
import type { Settings, Timing } from "../harness/measure.js";
import type { Result } from "../harness/result.js";
import type { Verdict } from "../targets/verdicts.js";

/** What an experiment puts in the docs. */
export interface Findings {
  /** The experiment's section of its page. */
  readonly markdown: readonly string[];
  /** SVG by file name, without the extension. */
  readonly charts: Readonly<Record<string, string>>;
  /** Anything else to write, by path. */
  readonly files?: Readonly<Record<string, string>>;
  readonly results?: readonly Result[];
  readonly verdicts?: readonly Verdict[];
}

export interface Experiment {
  readonly summary: string;
  /** Absent if it is the page of experiments. */
  readonly page?: string;
  /** Absent if it times nothing. */
  readonly timing?: Timing;
  run(settings: Settings, machine: Machine, rows?: readonly string[]): Promise<Findings>;
}
