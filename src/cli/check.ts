import type { Algorithm } from "../algorithms/algorithm.js";
import { checkRandomly, checkSchedule } from "../model/check-runs.js";
import { PROPERTIES } from "../model/search/properties.js";
import { type AlgorithmCommand, type Context, Exit, UsageError } from "./command.js";
import { type Replay, readSchedule } from "./saved-schedule.js";
import {
  adviceAfter,
  chosenFaults,
  describeBounds,
  type Outcome,
  search,
  searchFlags,
  searchOptions,
  whyStopped,
} from "./search-flags.js";
import { count, type Terminal } from "./terminal.js";
import { printSteps, type TimelineView } from "./timeline.js";

export const EXIT_CODES = { pass: Exit.success, fail: Exit.failure, incomplete: Exit.incomplete } as const;

export const checkCommand: AlgorithmCommand = {
  name: "check",
  summary: "Explore every schedule of a small instance, and show a shortest one that fails.",
  flags: {
    ...searchFlags,
    random: { value: "RUNS", help: "Try random schedules instead of all. Finding nothing is incomplete." },
    seed: { value: "S", help: "The seed for --random. Default 1." },
    json: { help: "Print the result as JSON." },
  },
  details:
    "By default waiters give up if the algorithm is abortable, and passages are unlimited unless it sets a limit " +
    "to keep the search short. The first line of the output gives the bounds.\n" +
    `The properties are ${PROPERTIES.join(", ")}.\n` +
    "Exits 0 if they hold, 1 if one fails, 2 on bad usage, and 3 if the search is incomplete.",

  runOn(algorithm, context) {
    const { flags, terminal } = context;
    const outcome = examine(algorithm, context);
    if (flags.has("json")) terminal.json({ ...outcome.result, fault: outcome.fault?.id, misfit: outcome.misfit });
    else printOutcome(terminal, outcome, { model: "dsm", folds: true });
    return EXIT_CODES[outcome.result.verdict];
  },
};

/** An outcome, with what a replay knows of its schedule. */
type Examined = Outcome & Pick<Replay, "showed" | "misfit">;

function examine(algorithm: Algorithm, context: Context): Examined {
  const { flags, terminal } = context;
  flags.refuseTogether("random", "schedule", "max-states", "max-memory");
  if (flags.has("seed") && !flags.has("random")) throw new UsageError("--seed needs --random.");
  if (flags.has("schedule")) {
    const { schedule, options, ...replay } = readSchedule(algorithm, flags);
    const result = checkSchedule(replay.subject, schedule, options);
    return { ...replay, result: replay.misfit && !result.failure ? { ...result, verdict: "incomplete" } : result };
  }
  if (!flags.has("random")) return search(algorithm, context);

  const [fault] = chosenFaults(algorithm, flags);
  const subject = fault?.printed ?? algorithm;
  const result = checkRandomly(subject, {
    ...(fault && { ...fault.bounds, aborts: false }),
    ...searchOptions(flags),
    runs: flags.integer("random", 1),
    seed: flags.integer("seed", 0),
    onProgress: ({ runs, seconds }) => terminal.progress(() => `${count(runs, "run")}, ${seconds.toFixed(0)} s`),
  });
  return { subject, fault, result };
}

export function printOutcome(
  terminal: Terminal,
  { subject, fault, result, showed, misfit }: Examined,
  view: TimelineView,
): void {
  const { bounds, failure, properties, verdict } = result;
  const name = fault ? `${fault.algorithm} as printed` : subject.name;
  terminal.say(`${name}: ${describeBounds(subject, bounds)}`, "bold");
  if (fault) terminal.say(`Fault ${fault.id}: ${fault.description}`);
  const isSearch = "states" in result;
  const work = isSearch
    ? `${count(result.states, "state")}, ${count(result.transitions, "transition")}${result.reduced ? " after reduction" : ""}`
    : `${count(result.runs, "run")}, ${count(result.steps, "step")}`;
  terminal.say(`${work}, ${result.seconds.toFixed(1)} s`);
  if (failure && isSearch && result.reduced)
    terminal.say("There may be a shorter schedule, which --no-reduce would find.");
  if (result.exhausted) terminal.say("Some requests were refused because a counter was at its limit.");
  if (result.filledBuffer && !failure) terminal.say("Some stores found their buffer full. --buffer makes it longer.");
  if (subject.starvedByWithdrawals && properties.includes("starvation-freedom")) {
    terminal.say("This lock does not claim starvation freedom while other requests keep being withdrawn.");
  }

  if (misfit) terminal.say(misfit.message, "yellow");
  else if (showed === "starvation-freedom")
    terminal.say("It was saved for starvation, which trace shows and one run cannot.");
  else if (showed && !failure) terminal.say(`Every step fits, but ${showed} no longer fails on it.`);

  const checked = properties.join(", ") || "the algorithm's own assertions";
  if (failure) {
    terminal.print("");
    printSteps(terminal, subject, bounds, failure, view);
    terminal.print("");
    terminal.say(`FAIL ${failure.property}: ${failure.message}`, "red");
    if (fault) terminal.say(`Repair: ${fault.repair}`);
  } else if (verdict === "pass") {
    terminal.say(`PASS ${isSearch ? "within these bounds" : "on this one schedule"}: ${checked}`, "green");
  } else if (!misfit) {
    const why = isSearch ? whyStopped(result) : "random runs are not all runs";
    terminal.say(`The check is incomplete: ${why}. Found no failure so far of ${checked}.`, "yellow");
    if (isSearch)
      terminal.say(
        `${adviceAfter(result, `--passages ${result.growing ? 3 : 1}`)} --random tries some schedules of any instance.`,
      );
  }
}
