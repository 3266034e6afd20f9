import type { Algorithm, Property } from "../algorithms/algorithm.js";
import type { Fault } from "../algorithms/printed/fault.js";
import { faults } from "../algorithms/printed/index.js";
import { type CheckOptions, type CheckResult, check, withUsualPassages } from "../model/check.js";
import { checkFault } from "../model/check-fault.js";
import type { RunsResult } from "../model/check-runs.js";
import type { Bounds } from "../model/run/bounds.js";
import type { Stop } from "../model/search/budget.js";
import { growthAdvice } from "../model/search/growth.js";
import { type Context, UsageError } from "./command.js";
import type { Flags, FlagTable } from "./flags.js";
import { count, type Terminal } from "./terminal.js";

/** The flags that `check` and `trace` share. */
export const searchFlags: FlagTable = {
  threads: { value: "N", help: "Threads. Default 2." },
  sessions: { value: "M", help: "Sessions that a request chooses from. Default 2." },
  passages: {
    value: "P[,P...]",
    help: 'Requests that a thread may make: one limit, one for each thread, or "unlimited".',
  },
  properties: { value: "A[,B...]", help: "What to check. Default: what the algorithm guarantees." },
  aborts: { help: "Let a waiter give up at any wait." },
  "no-aborts": { help: "Never let one." },
  exclusive: { help: "Let a request be for the exclusive session too." },
  sleeps: { help: "Let a local-spin algorithm sleep and be woken, as it does on real threads." },
  "no-timers": { help: "Never end a turn or a timed sleep." },
  crashes: { value: "K", help: "Let threads die K times in all, and be recovered." },
  stalls: { value: "K", help: "Let K sleeping threads never run again." },
  "counter-limit": { value: "L", help: "Where tickets and passage numbers wrap, or are refused." },
  memory: { value: "sc|tso", help: "With tso, a store waits in a buffer before others see it. Default sc." },
  buffer: { value: "N", help: "The stores that such a buffer holds. Default 8." },
  "as-printed": { help: "Use the algorithm as it was printed, before its repair." },
  fault: { value: "ID", help: "With several faults in print, use this one." },
  schedule: { value: "FILE", help: "Replay a JSON schedule, or what check --json printed." },
  "no-reduce": { help: "Search every order of steps, even those that cannot matter." },
  "max-states": { value: "N", help: "Stop a search as incomplete after this many states." },
  "max-seconds": { value: "S", help: "Or after this long. Default: no limit." },
  "max-memory": { value: "MB", help: "Or at this much memory. Default 2048." },
};

export function passagesOf(flags: Flags, name: string): Bounds["passages"] {
  if (flags.text(name) === "unlimited") return Number.POSITIVE_INFINITY;
  const limits = flags.integers(name, flags.list(name)?.length === 1 ? 1 : 0);
  return limits?.length === 1 ? limits[0] : limits;
}

/** What `rmr --worst` takes as a check does. */
export function sharedOptions(flags: Flags): CheckOptions {
  return {
    sessions: flags.integer("sessions", 1),
    sleeps: flags.toggle("sleeps"),
    counterLimit: flags.integer("counter-limit", 1),
    maxStates: flags.integer("max-states", 1),
    maxSeconds: flags.amount("max-seconds"),
    maxMegabytes: flags.integer("max-memory", 1),
  };
}

/** Holds only what the command line gives, so that it can be spread over defaults. */
export function searchOptions(flags: Flags): CheckOptions {
  if (flags.has("buffer") && flags.text("memory") !== "tso") throw new UsageError("--buffer needs --memory tso.");
  const options: CheckOptions = {
    ...sharedOptions(flags),
    threads: flags.integer("threads", 1),
    passages: passagesOf(flags, "passages"),
    properties: flags.list("properties") as Property[] | undefined,
    aborts: flags.toggle("aborts"),
    exclusive: flags.toggle("exclusive"),
    timers: flags.toggle("timers"),
    crashes: flags.integer("crashes", 0),
    stalls: flags.integer("stalls", 0),
    memory: flags.oneOf("memory", ["sc", "tso"]),
    buffer: flags.integer("buffer", 1),
    reduceAfter: flags.has("no-reduce") ? Number.POSITIVE_INFINITY : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export const whyStopped = ({ stoppedBy }: Stop): string =>
  stoppedBy === "growth" ? "the states have no end" : `stopped at the limit on ${stoppedBy}`;

/** `smaller` is a flag that would make the instance smaller. */
export function adviceAfter({ growing }: Stop, smaller: string): string {
  if (!growing) return `Raise the limit, or make the instance smaller (${smaller}).`;
  return `${growthAdvice(growing)} Try ${smaller}. If the cell does wrap later, set --max-states, and the search goes on.`;
}

export function searchProgress(terminal: Terminal): CheckOptions["onProgress"] {
  return ({ states, depth, seconds }) =>
    terminal.progress(() => `${count(states, "state")}, ${count(depth, "step")} deep, ${seconds.toFixed(0)} s`);
}

/** The faults that the flags ask for: none, one, or all that the algorithm has. */
export function chosenFaults({ name }: Algorithm, flags: Flags): Fault[] {
  const id = flags.text("fault");
  if (id === undefined && !flags.has("as-printed")) return [];
  const own = faults.filter((fault) => fault.algorithm === name && isShipped(name, flags));
  if (own.length === 0) {
    const names = [...new Set(faults.map((fault) => fault.algorithm))];
    throw new UsageError(`${name} has no known fault in print. These have: ${names.join(", ")}.`);
  }
  const chosen = own.filter((fault) => id === undefined || fault.id === id);
  if (chosen.length > 0) return chosen;
  throw new UsageError(`${name} has no fault "${id}". It has: ${own.map((fault) => fault.id).join(", ")}.`);
}

/** A user's file may take the name of one of ours. */
const isShipped = (name: string, flags: Flags): boolean => flags.positionals[0] === name;

/** A result, and what it is a result for. */
export interface Outcome {
  readonly subject: Algorithm;
  readonly fault?: Fault;
  readonly result: CheckResult | RunsResult;
}

/** Searches the algorithm, or each of its chosen faults in turn until one shows. */
export function search(algorithm: Algorithm, { flags, terminal }: Context): Outcome {
  const options: CheckOptions = { ...searchOptions(flags), onProgress: searchProgress(terminal) };
  let best: Outcome | undefined;
  for (const fault of chosenFaults(algorithm, flags)) {
    const outcome = { subject: fault.printed, fault, result: checkFault(fault, options) };
    if (outcome.result.failure) return outcome;
    if (best === undefined || outcome.result.verdict === "incomplete") best = outcome;
  }
  return best ?? { subject: algorithm, result: check(algorithm, withUsualPassages(algorithm, options)) };
}

export function describeBounds({ kind, spinsLocally, checkedCounterLimit }: Algorithm, bounds: Bounds): string {
  const { threads, sessions, passages, crashes, stalls } = bounds;
  const limit =
    typeof passages === "number"
      ? `${count(passages, "passage")} each`
      : `passages ${passages?.join(",").replaceAll("Infinity", "unlimited")}`;
  return [
    count(threads, "thread"),
    kind === "group" && count(sessions, "session") + (bounds.exclusive ? " and the exclusive one" : ""),
    passages === undefined ? "unlimited passages" : limit,
    bounds.aborts ? "aborts" : "no aborts",
    bounds.sleeps && spinsLocally && "sleeps",
    !bounds.timers && "no timers",
    crashes > 0 && count(crashes, "crash"),
    stalls > 0 && count(stalls, "stall"),
    checkedCounterLimit && `counters up to ${bounds.counterLimit}`,
    bounds.memory === "tso" && `tso with buffers of ${bounds.buffer}`,
  ]
    .filter(Boolean)
    .join(", ");
}
