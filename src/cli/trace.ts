import type { Algorithm } from "../algorithms/algorithm.js";
import { Random } from "../model/random.js";
import { Execution } from "../model/run/execution.js";
import type { StepEvent } from "../model/run/step-event.js";
import { EXIT_CODES, printOutcome } from "./check.js";
import { type AlgorithmCommand, type Context, Exit } from "./command.js";
import { readSchedule } from "./saved-schedule.js";
import { describeBounds, search, searchFlags, searchOptions } from "./search-flags.js";
import { count, type Terminal } from "./terminal.js";
import { Timeline, type TimelineView } from "./timeline.js";

/** How often the thread that has just moved moves again. Short bursts are easier to read than a perfect shuffle. */
const STICKINESS = 0.5;
const CHOICE_CHANCE = 0.15;

export const traceCommand: AlgorithmCommand = {
  name: "trace",
  summary: "Print one run, access by access, with a column for each thread.",
  flags: {
    seed: { value: "S", help: "The seed of the random schedule. Default 1." },
    steps: { value: "N", help: "Stop a random schedule after this many steps. Default 1000." },
    model: { value: "dsm|cc", help: "The model under which an access is local or remote. Default dsm." },
    counterexample: { help: "Search as check does, and show the run that fails." },
    "no-fold": { help: "Show every round of a spin, where one row would stand for the repeats." },
    "no-sleeps": { help: "Spin where a real thread would sleep, as the papers do." },
    ...searchFlags,
  },
  details:
    "By default each thread makes one passage, nobody gives up, and waiters sleep as they do on real threads. " +
    "--as-printed shows the fault's counterexample. Colour is used only on a terminal, and not if NO_COLOR is set.\n" +
    "Exits 1 if the run shows a failure.",

  runOn(algorithm, context) {
    const { flags, terminal } = context;
    const view = { model: flags.oneOf("model", ["dsm", "cc"]) ?? "dsm", folds: !flags.has("no-fold") } as const;
    flags.refuseTogether("schedule", "counterexample", "seed", "steps");
    if (flags.has("schedule")) {
      const { subject, schedule, options, misfit } = readSchedule(algorithm, flags);
      const execution = new Execution(subject, options);
      const exitCode = printRun(terminal, subject, execution, execution.run(schedule), view, "replayed");
      if (misfit) terminal.say(misfit.message, "yellow");
      return misfit && exitCode === Exit.success ? Exit.incomplete : exitCode;
    }
    if (["counterexample", "as-printed", "fault", "properties"].some((name) => flags.has(name))) {
      const outcome = search(algorithm, context);
      printOutcome(terminal, outcome, view);
      return EXIT_CODES[outcome.result.verdict];
    }
    return traceRandomRun(algorithm, context, view);
  },
};

function traceRandomRun(algorithm: Algorithm, { flags, terminal }: Context, view: TimelineView): number {
  const seed = flags.integer("seed", 0) ?? 1;
  const steps = flags.integer("steps", 1) ?? 1000;
  const execution = new Execution(algorithm, { passages: 1, aborts: false, sleeps: true, ...searchOptions(flags) });
  const { threads } = execution.bounds;
  const random = new Random(seed);
  const events: StepEvent[] = [];
  let isStuck = false;
  while (events.length < steps && !execution.violation && !isStuck) {
    const last = events.at(-1)?.thread;
    const first = last !== undefined && random.fraction() < STICKINESS ? last : random.below(threads);
    isStuck = true;
    for (let offset = 0; offset < threads && isStuck; offset++) {
      const moves = execution.moves((first + offset) % threads);
      const plain = moves.filter(({ choices }) => choices === undefined || choices[0] === "flush");
      if (plain.length === 0) continue;
      events.push(execution.step(random.pick(random.fraction() < CHOICE_CHANCE ? moves : plain)));
      isStuck = false;
    }
  }

  const exitCode = printRun(terminal, algorithm, execution, events, view, `seed ${seed}`);
  const waiting = execution.passages.filter(
    ({ thread, outcome }) => !outcome && execution.thread(thread).phase !== "stalled",
  );
  if (exitCode !== Exit.success || waiting.length === 0) return exitCode;
  if (!isStuck) {
    terminal.say(
      `The run is incomplete: it was stopped after ${count(steps, "step")}. Raise --steps to see more.`,
      "yellow",
    );
    return Exit.incomplete;
  }
  terminal.say(
    "FAIL deadlock-freedom: Every thread that has not finished is asleep, and nobody is left to wake it.",
    "red",
  );
  return Exit.failure;
}

function printRun(
  terminal: Terminal,
  algorithm: Algorithm,
  execution: Execution,
  events: readonly StepEvent[],
  view: TimelineView,
  origin: string,
): number {
  terminal.say(`${algorithm.name}: ${describeBounds(algorithm, execution.bounds)}, ${origin}`, "bold");
  const movers = events.map(({ thread }) => thread);
  new Timeline(terminal, algorithm.kind, view, movers).print(events);
  terminal.print("");
  const costs = execution.passages.map((passage) => `${passage[view.model]} by thread ${passage.thread}`);
  terminal.say(`Remote references in each passage: ${costs.join(", ") || "none"}.`);
  const { violation } = execution;
  if (violation) terminal.say(`FAIL ${violation.property}: ${violation.message}`, "red");
  return violation ? Exit.failure : Exit.success;
}
