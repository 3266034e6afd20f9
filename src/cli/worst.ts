import type { Algorithm } from "../algorithms/algorithm.js";
import type { CostModel } from "../model/run/remote-references.js";
import { type WorstResult, worstCase } from "../model/worst-case.js";
import type { Context } from "./command.js";
import type { FlagTable } from "./flags.js";
import { adviceAfter, describeBounds, passagesOf, searchProgress, sharedOptions, whyStopped } from "./search-flags.js";
import { count, type Terminal } from "./terminal.js";
import { printSteps } from "./timeline.js";

const STATES_TO_FIND_A_LOOP = 20_000;

/** The flags of `rmr` that mean something only with `--worst`. */
export const worstFlags: FlagTable = {
  "no-aborts": { help: "With --worst: leave out the search in which waiters give up." },
  "passages-each": {
    value: "P[,P...]",
    help: "With --worst: requests that a thread may make. Default: unlimited, but as in check for the largest algorithms.",
  },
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
  const usual =
    flags.has("passages-each") || flags.has("max-states") ? undefined : algorithm.checkedPassages?.(threads);
  const search = (aborts: boolean): WorstResult => {
    if (usual === undefined) return worstCase(algorithm, { ...options, aborts });
    // Too large for unlimited passages, though a loop may show in the part that fits.
    const part = worstCase(algorithm, { ...options, aborts, maxStates: STATES_TO_FIND_A_LOOP });
    return part.stoppedBy === "states" ? worstCase(algorithm, { ...options, aborts, passages: usual }) : part;
  };
  const patient = search(false);
  if (!algorithm.abortable || flags.has("no-aborts")) return { worst: patient.worst, searches: [patient] };
  // Nobody has to give up, so a loop in which nobody does is one here too.
  const impatient = patient.loop ? { ...patient, bounds: { ...patient.bounds, aborts: true } } : search(true);
  return { worst: patient.worst, worstWithAborts: impatient.worst, searches: [patient, impatient] };
}

/** Says what each figure rests on, and shows the first loop. */
export function explainWorst(terminal: Terminal, algorithm: Algorithm, searches: readonly WorstResult[]): void {
  for (const { bounds, worst, states, stoppedBy, failure } of searches) {
    const setting = `${describeBounds(algorithm, bounds)} (${count(states, "state")})`;
    if (failure) terminal.say(`FAIL ${failure.property} with ${setting}: ${failure.message}`, "red");
    else if (stoppedBy) terminal.say(`The search of ${setting} is incomplete: ${whyStopped({ stoppedBy })}.`, "yellow");
    else terminal.say(`worst ${worst}: ${setting}.`);
  }
  const finite = searches.filter(({ worst }) => typeof worst === "number");
  if (finite.some(({ bounds }) => bounds.passages !== undefined)) {
    terminal.say(
      "A number holds for the passages that it names. With more of them, one passage may cost more.",
      "yellow",
    );
  }
  if (finite.some(({ exhausted }) => exhausted))
    terminal.say("A counter reached its limit. Runs beyond that were not explored.");
  const stopped = searches.find(({ stoppedBy }) => stoppedBy);
  if (stopped) terminal.say(adviceAfter(stopped, "--passages-each 2"));

  const { bounds, model, thread, schedule, loop, laps } = searches.find((each) => each.loop) ?? {};
  if (!bounds || !model || !schedule) return;
  terminal.print("");
  terminal.say(`Thread ${thread} pays for every round of this loop: ${describeBounds(algorithm, bounds)}`, "bold");
  printSteps(terminal, algorithm, bounds, { schedule, loop }, { model, folds: true });
  if (laps) terminal.say(`The loop was run ${laps} times. If a counter goes up in it, "for ever" ends at its limit.`);
}
