import type { Machine } from "../harness/machine.js";
import type { Settings, Timing } from "../harness/measure.js";
import type { Result } from "../harness/result.js";

/** What an experiment puts in the docs. */
export interface Findings {
  /** The experiment's section of its page. */
  readonly markdown: readonly string[];
  /** SVG by file name, without the extension. */
  readonly charts: Readonly<Record<string, string>>;
  readonly results?: readonly Result[];
}

export interface Experiment {
  readonly summary: string;
  /** Absent if it times nothing. */
  readonly timing?: Timing;
  run(settings: Settings, machine: Machine): Promise<Findings>;
}
