import { COUNTER_LIMIT, EXCLUSIVE_SESSION } from "../algorithms/algorithm.js";
import { findAlgorithm } from "../algorithms/catalogue.js";
import { faults } from "../algorithms/printed/index.js";
import { Execution } from "../model/run/execution.js";
import { type Choice, type Move, moveOf } from "../model/run/moves.js";
import { PROPERTIES } from "../model/search/properties.js";
import {
  algorithmOf,
  executionOptions,
  type Finding,
  freshScene,
  MAX_STEPS,
  MAX_THREADS,
  mostSessions,
  type Scene,
  type Setup,
} from "./scene.js";

const FIELDS = [
  "algorithm",
  "fault",
  "repair",
  "threads",
  "sessions",
  "sleeps",
  "limit",
  "shows",
  "loop",
  "at",
  "steps",
];
const CHOICES: Record<string, Choice> = { n: "go-on", g: "give-up", t: "end-turn" };
/** A thread, the session that it asks for, and its choices: `0`, `1s2`, `1sx`, `0nt`. */
const MOVE = /^(\d)(?:s(\d|x))?([ngt]*)$/;

const quote = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

function formatMove({ thread, session, choices = [] }: Move): string {
  const request = session === undefined ? "" : `s${session === EXCLUSIVE_SESSION ? "x" : session}`;
  const letters = choices.map((choice) => Object.keys(CHOICES).find((letter) => CHOICES[letter] === choice));
  return `${thread}${request}${letters.join("")}`;
}

function parseMove(text: string, index: number): Move {
  const [, thread, session, letters = ""] = MOVE.exec(text) ?? [];
  if (thread === undefined) throw new Error(`Step ${index + 1}, ${quote(text)}, is not a move.`);
  const choices = [...letters].map((letter) => CHOICES[letter] as Choice);
  if (session === undefined) return moveOf(Number(thread), undefined, choices);
  return moveOf(Number(thread), session === "x" ? EXCLUSIVE_SESSION : Number(session), choices);
}

/** The part of a URL from `#` on. */
export function formatLink({ setup, schedule, at, finding }: Scene): string {
  const { entry, erratum, threads, sessions, sleeps, counterLimit } = setup;
  const fields = {
    algorithm: entry.name,
    [erratum?.asPrinted ? "fault" : "repair"]: erratum?.fault.id,
    threads,
    sessions: entry.kind === "group" ? sessions : undefined,
    sleeps: sleeps ? 1 : undefined,
    limit: counterLimit === COUNTER_LIMIT ? undefined : counterLimit,
    shows: finding?.property,
    loop: finding?.loopStart,
    at: at === schedule.length ? undefined : at,
    steps: schedule.map(formatMove).join(".") || undefined,
  };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `#${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

function integerIn(fields: URLSearchParams, name: string, least: number, most: number): number | undefined {
  const text = fields.get(name);
  if (text === null) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Error(`${name} must be a whole number from ${least} to ${most}, not ${quote(text)}.`);
}

function parseSetup(fields: URLSearchParams): Setup {
  const id = fields.get("fault") ?? fields.get("repair");
  const fault = faults.find((each) => each.id === id);
  if (id !== null && fault === undefined) throw new Error(`There is no fault called ${quote(id)}.`);
  const name = fields.get("algorithm") ?? fault?.algorithm ?? "lease";
  const entry = findAlgorithm(name);
  if (entry === undefined) throw new Error(`There is no algorithm called ${quote(name)}.`);
  if (fault && fault.algorithm !== name) throw new Error(`${fault.id} is a fault of ${fault.algorithm}, not ${name}.`);

  const { setup } = freshScene({
    entry,
    erratum: fault && { fault, asPrinted: fields.has("fault") },
    threads: integerIn(fields, "threads", 1, MAX_THREADS) ?? fault?.bounds.threads ?? 2,
    sessions: integerIn(fields, "sessions", 1, mostSessions(entry)) ?? fault?.bounds.sessions ?? 2,
    sleeps: integerIn(fields, "sleeps", 0, 1) === 1,
  });
  return { ...setup, counterLimit: integerIn(fields, "limit", 1, COUNTER_LIMIT) ?? COUNTER_LIMIT };
}

function parseFinding(fields: URLSearchParams, steps: number): Finding | undefined {
  const name = fields.get("shows");
  if (name === null) return undefined;
  const property = [...PROPERTIES, "invariant" as const].find((each) => each === name);
  if (property === undefined) throw new Error(`There is no property called ${quote(name)}.`);
  return { property, loopStart: integerIn(fields, "loop", 0, steps) };
}

/** @throws Error that says what is wrong, also for a schedule that cannot be run. */
export function parseLink(hash: string): Scene {
  const fields = new URLSearchParams(hash.replace(/^#/, ""));
  const unknown = [...fields.keys()].find((name) => !FIELDS.includes(name));
  if (unknown !== undefined) throw new Error(`There is no setting called ${quote(unknown)}.`);

  const setup = parseSetup(fields);
  const steps = fields.get("steps");
  const moves = steps ? steps.split(".").map(parseMove) : [];
  if (moves.length > MAX_STEPS) throw new Error(`It has ${moves.length} steps, and the most is ${MAX_STEPS}.`);
  const execution = new Execution(algorithmOf(setup), executionOptions(setup));
  execution.run(moves);
  const at = integerIn(fields, "at", 0, moves.length) ?? moves.length;
  return { setup, schedule: execution.schedule, at, finding: parseFinding(fields, moves.length) };
}
