import type { Algorithm } from "../algorithms/algorithm.js";
import type { CostModel } from "../model/run/remote-references.js";
import { type WorstResult, worstCase } from "../model/worst-case.js";
import type { Context } from "./command.js";
import type { FlagTable } from "./flags.js";
import { adviceAfter, describeBounds, passagesOf, searchProgress, sharedOptions, whyStopped } from "./search-flags.js";
import { count, type Terminal } from "./terminal.js";
import { printSteps } from "./timeline.js";

/** The flags of `rmr` that mean something only with `--worst`. */
export const worstFlags: FlagTable = {
  "no-aborts": { help: "With --worst: leave out the search in which waiters give up." },
  "passages-each": { value: "P[,P...]", help: "With --worst: requests that a thread may make. Default unlimited." },
  "counter-limit": { value: "L", help: "With --worst: where tickets and passage numbers wrap, or are refused." },
  "max-states": { value: "N", help: "With --worst: stop as incomplete after this many states." },
  "max-memory": { value: "MB", help: "With --worst: or at this much memory. Default 2048." },
};

/** What `--worst` adds to a row. */
export interface Worst {
  /** Where nobody gives up. */
  readonly worst: WorstResult["worst"];
  /** For an abortable algorithm. */
  readonly worstWithAborts?: WorstResult["worst"];
  /** What each of the two rests on. */
  readonly searches: readonly WorstResult[];
}

export function searchWorst(
  algorithm: Algorithm,
  threads: number,
  model: CostModel | undefined,
  { flags, terminal }: Context,
): Worst {
  const passages = passagesOf(flags, "passages-each");
  const options = { ...sharedOptions(flags), threads, model, passages, onProgress: searchProgress(terminal) };
  const patient = worstCase(algorithm, options);
  if (!algorithm.abortable || flags.has("no-aborts")) return { worst: patient.worst, searches: [patient] };
  // Nobody has to give up, so a loop in which nobody does is one here too.
  const impatient = patient.loop
    ? { ...patient, bounds: { ...patient.bounds, aborts: true } }
    : worstCase(algorithm, { ...options, aborts: true });
  return { worst: patient.worst, worstWithAborts: impatient.worst, searches: [patient, impatient] };
}

/** Says what each figure rests on, and shows the first loop. */
export function explainWorst(terminal: Terminal, algorithm: Algorithm, searches: readonly WorstResult[]): void {
  for (const { bounds, worst, states, stoppedBy, failure, exhausted } of searches) {
    const setting = `${describeBounds(algorithm, bounds)} (${count(states, "state")})`;
    if (failure) terminal.say(`FAIL ${failure.property} with ${setting}: ${failure.message}`, "red");
    else if (stoppedBy) terminal.say(`The search of ${setting} is incomplete: ${whyStopped({ stoppedBy })}.`, "yellow");
    else
      terminal.say(
        `worst ${worst}: ${setting}.${exhausted && worst !== "unbounded" ? " A counter reached its limit." : ""}`,
      );
  }
  const stopped = searches.find(({ stoppedBy }) => stoppedBy);
  if (stopped) terminal.say(adviceAfter(stopped, "--passages-each 2"));

  const { bounds, model, thread, schedule, loop } = searches.find((each) => each.loop) ?? {};
  if (!bounds || !model || !schedule) return;
  terminal.print("");
  terminal.say(`Thread ${thread} pays for every round of this loop: ${describeBounds(algorithm, bounds)}`, "bold");
  printSteps(terminal, algorithm, bounds, { schedule, loop }, { model, folds: true });
}
