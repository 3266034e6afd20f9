import type { Algorithm } from "../algorithms/algorithm.js";
import { MAX_THREADS } from "../model/run/bounds.js";
import { type SimulateOptions, type SimulateResult, simulate } from "../model/simulate.js";
import { type AlgorithmCommand, Exit, UsageError } from "./command.js";
import type { Flags } from "./flags.js";
import { count, type Terminal, table } from "./terminal.js";
import { explainWorst, searchWorst, type Worst, worstFlags } from "./worst.js";

type Result = SimulateResult & Partial<Worst>;

export const rmrCommand: AlgorithmCommand = {
  name: "rmr",
  summary: "Count remote memory references per passage, in a simulated run or at worst.",
  flags: {
    threads: { value: "N[,N...]", help: "One run for each number of threads. Default 2." },
    model: { value: "dsm|cc", help: "Distributed shared memory, or cache-coherent. Default dsm." },
    sessions: { value: "M", help: "Sessions that a request chooses from. Default 2." },
    load: { value: "saturated|alone", help: "Whether all threads ask, or one at a time. Default saturated." },
    idle: { value: "T", help: "The mean time between a thread's passages. Default 0." },
    critical: { value: "T", help: "The length of the critical section. Default 0." },
    timed: { help: "Give each access a cost in time, and report the hand-over time." },
    "local-cost": { value: "T", help: "The time for a local access. Implies --timed. Default 0." },
    "remote-cost": { value: "T", help: "The time for a remote access. Implies --timed. Default 1." },
    bandwidth: { value: "B", help: "The most remote accesses under way at once. Implies --timed. Default unlimited." },
    sleeps: { help: "Count the accesses of sleeping and waking too, which the papers do not have." },
    passages: { value: "P", help: "Passages to measure in all. Default: twice the threads, and at least 500." },
    seed: { value: "S", help: "The seed of the schedule. Default 1." },
    "max-seconds": { value: "S", help: "Stop a run or a search as incomplete after this long." },
    worst: { help: "Also search every schedule for the most that one passage can cost. For a few threads." },
    ...worstFlags,
    json: { help: "Print a JSON array with one result for each number of threads." },
  },
  details: "Without --timed, each step is by a thread chosen at random, and times are in steps of one thread.",

  runOn(algorithm, context) {
    const { flags, terminal } = context;
    const options = simulateOptions(flags);
    const stray = flags.has("worst") ? undefined : Object.keys(worstFlags).find((name) => flags.has(name));
    if (stray) throw new UsageError(`--${stray} needs --worst.`);
    const results = (flags.integers("threads", 1) ?? [2]).map(
      (threads): Result => ({
        ...simulate(algorithm, {
          ...options,
          threads,
          onProgress: ({ finished, wanted }) =>
            terminal.progress(() => `${count(threads, "thread")}: ${finished} of ${count(wanted, "passage")}`),
        }),
        ...(flags.has("worst") && searchWorst(algorithm, threads, options.model, context)),
      }),
    );
    const searches = results.flatMap((result) => result.searches ?? []);
    if (flags.has("json")) terminal.json(results);
    else {
      printResults(terminal, algorithm, results);
      explainWorst(terminal, algorithm, searches);
    }
    if (results.some(({ violation }) => violation) || searches.some(({ failure }) => failure)) return Exit.failure;
    const isComplete = results.every(({ complete }) => complete) && !searches.some(({ stoppedBy }) => stoppedBy);
    return isComplete ? Exit.success : Exit.incomplete;
  },
};

function simulateOptions(flags: Flags): SimulateOptions {
  const isTimed = ["timed", "local-cost", "remote-cost", "bandwidth"].some((name) => flags.has(name));
  if ((flags.integers("threads", 1) ?? []).some((threads) => threads > MAX_THREADS)) {
    throw new UsageError(`--threads must be at most ${MAX_THREADS}.`);
  }
  return {
    model: flags.oneOf("model", ["dsm", "cc"]),
    sessions: flags.integer("sessions", 1),
    load: flags.oneOf("load", ["saturated", "alone"]),
    idle: flags.amount("idle"),
    critical: flags.amount("critical"),
    costs: isTimed ? { local: flags.amount("local-cost") ?? 0, remote: flags.amount("remote-cost") ?? 1 } : undefined,
    bandwidth: flags.integer("bandwidth", 1),
    sleeps: flags.has("sleeps"),
    passages: flags.integer("passages", 1),
    seed: flags.integer("seed", 0),
    maxSeconds: flags.amount("max-seconds"),
  };
}

function printResults(terminal: Terminal, { name, kind }: Algorithm, results: readonly Result[]): void {
  const { model, load, idle, critical, costs, bandwidth, sessions, seed, worst, worstWithAborts } =
    results[0] as Result;
  const setting = [
    load,
    kind === "group" && count(sessions, "session"),
    idle > 0 && `idle ${idle}`,
    critical > 0 && `critical section ${critical}`,
    costs && `local cost ${costs.local}, remote cost ${costs.remote}`,
    bandwidth && `bandwidth ${bandwidth}`,
    `seed ${seed}`,
  ];
  terminal.say(
    `${name}: remote references per passage, ${model.toUpperCase()}, ${setting.filter(Boolean).join(", ")}`,
    "bold",
  );
  const rows = results.map(({ threads, mean, max, passages, handOver, unbounded, searches = [] }) => [
    String(threads),
    passages === 0 ? "-" : mean.toFixed(1),
    passages === 0 ? "-" : String(max),
    String(passages),
    ...(costs ? [handOver?.mean.toFixed(1) ?? "-"] : []),
    ...searches.map((search) => String(search.worst)),
    // The worst case says it better.
    unbounded && worst === undefined ? "unbounded" : "",
  ]);
  const optional = Object.entries({ "hand-over": costs, worst, "worst with aborts": worstWithAborts });
  const more = optional.flatMap(([title, value]) => (value === undefined ? [] : [title]));
  terminal.print(...table([["threads", "mean", "max", "passages", ...more, ""], ...rows], "right"));
  if (worst === undefined && results.some(({ unbounded }) => unbounded)) {
    terminal.say("unbounded: a waiter spins on a remote cell, so the count grows with the time that it waits.");
  }
  for (const { threads, violation, complete } of results) {
    const where = `with ${count(threads, "thread")}`;
    if (violation) terminal.say(`FAIL ${violation.property} ${where}: ${violation.message}`, "red");
    else if (!complete)
      terminal.say(`The run ${where} is incomplete: time ran out, or passages stopped finishing.`, "yellow");
  }
}
