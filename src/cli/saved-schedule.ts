import type { Algorithm, Property } from "../algorithms/algorithm.js";
import { faults } from "../algorithms/printed/index.js";
import type { CheckOptions } from "../model/check.js";
import { messageOf } from "../model/errors.js";
import type { Bounds } from "../model/run/bounds.js";
import { fittingSteps } from "../model/run/fit.js";
import type { Schedule } from "../model/run/moves.js";
import type { Flags } from "./flags.js";
import { readText } from "./read-text.js";
import { chosenFaults, searchOptions } from "./search-flags.js";
import { UsageError } from "./usage-error.js";

/** What `check --json` printed, as far as a replay needs it. */
interface Saved {
  readonly algorithm?: string;
  readonly failure?: { readonly property?: string; readonly schedule?: unknown; readonly loop?: unknown };
  readonly bounds?: Partial<Bounds>;
  readonly properties?: readonly Property[];
  readonly fault?: string;
}

export interface Replay {
  readonly subject: Algorithm;
  /** As much of it as fits. */
  readonly schedule: Schedule;
  /** The settings that it was saved with, unless a flag gives others. */
  readonly options: CheckOptions;
  /** The property that failed when it was saved. */
  readonly showed?: string;
  /** The first step that can no longer be taken as it was, counting from 1. */
  readonly misfit?: { readonly step: number; readonly message: string };
}

/** The schedule that `--schedule` names: a list of moves, or a failed check. */
export function readSchedule(algorithm: Algorithm, flags: Flags): Replay {
  const file = flags.text("schedule") as string;
  let content: unknown;
  try {
    const text = readText(file);
    if (text === "") throw new Error("The file is empty.");
    content = JSON.parse(text);
  } catch (thrown) {
    throw new UsageError(`Cannot read the schedule in ${file}: ${messageOf(thrown)}`);
  }
  const saved = (Array.isArray(content) ? { failure: { schedule: content } } : (content ?? {})) as Saved;
  const parts = [saved.failure?.schedule, saved.failure?.loop ?? []];
  if (!parts.every(Array.isArray)) throw new UsageError(`${file} is neither a list of moves nor a failed check.`);

  const printed = chosenFaults(algorithm, flags)[0] ?? faults.find(({ id }) => id === saved.fault);
  const subject = printed?.algorithm === algorithm.name ? printed.printed : algorithm;
  const schedule = parts.flat();
  const options = { ...settingsOf(saved), ...searchOptions(flags) };
  // A list was written by hand, so a move in it that cannot be made is a mistake, which the run refuses.
  const fitting = Array.isArray(content) ? schedule.length : fittingSteps(subject, schedule, options);
  const replay = { subject, schedule: schedule.slice(0, fitting), options, showed: saved.failure?.property };
  if (fitting === schedule.length) return replay;

  const isForAnother = saved.algorithm !== undefined && saved.algorithm !== subject.name;
  const why = isForAnother
    ? `It was saved for ${saved.algorithm}`
    : "The algorithm or a setting has changed since it was saved";
  const message = `The schedule no longer fits from step ${fitting + 1} of ${schedule.length}. ${why}. Search again, with the settings above, for a new one.`;
  return { ...replay, misfit: { step: fitting + 1, message } };
}

function settingsOf({ bounds, properties }: Saved): CheckOptions {
  const passages = bounds?.passages;
  // No single run shows starvation.
  const watched = Array.isArray(properties) ? properties.filter((property) => property !== "starvation-freedom") : [];
  return {
    ...bounds,
    // JSON has null for an unlimited thread.
    passages: Array.isArray(passages) ? passages.map((limit) => limit ?? Number.POSITIVE_INFINITY) : passages,
    properties: watched.length > 0 ? watched : undefined,
  };
}
