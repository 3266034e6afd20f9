import { COUNTER_LIMIT, EXCLUSIVE_SESSION } from "../algorithms/algorithm.js";
import { type Choice, type Move, moveOf } from "../model/run/moves.js";
import { PROPERTIES } from "../model/search/properties.js";
import { isRepair } from "./challenges/challenge.js";
import { challengeOf, challenges } from "./challenges/index.js";
import {
  entryOf,
  type Finding,
  faultOf,
  faultSettings,
  freshScene,
  MAX_SESSIONS,
  MAX_STEPS,
  MAX_THREADS,
  type Scene,
  type Setup,
} from "./scene.js";

const SETTINGS = ["algorithm", "fault", "repair", "threads", "sessions", "sleeps", "aborts", "memory"];
const FIELDS = ["challenge", ...SETTINGS, "limit", "shows", "loop", "at", "steps", "code"];
const CHOICES: Record<string, Choice> = { n: "go-on", g: "give-up", t: "end-turn", f: "flush" };
/** A thread, the session that it asks for, and its choices: `0`, `1s2`, `1sx`, `0nt`, `0f`. */
const MOVE = /^(\d)(?:s(\d|x))?([ngtf]*)$/;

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

/** Base64url of UTF-8, which chat programs and slides leave in one piece. */
function formatCode(code: string): string {
  const bytes = Array.from(new TextEncoder().encode(code), (byte) => String.fromCharCode(byte));
  return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function parseCode(text: string): string {
  try {
    const bytes = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
    return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    throw new Error("Its code is damaged. Perhaps the link was cut short.");
  }
}

function formatSettings(setup: Setup): Record<string, unknown> {
  const { algorithm, fault, asPrinted, threads, sessions, sleeps, aborts, memory } = setup;
  const entry = entryOf(setup);
  return {
    algorithm,
    [asPrinted ? "fault" : "repair"]: fault,
    threads,
    sessions: entry?.kind === "mutex" ? undefined : Math.min(sessions, entry?.maxSessions ?? sessions),
    sleeps: sleeps ? 1 : undefined,
    aborts: aborts === abortsUnlessTold(setup) ? undefined : Number(aborts),
    memory: memory === "sc" ? undefined : memory,
  };
}

/** Links from before this was a setting let a shipped lock's waiters give up wherever they could. */
const abortsUnlessTold = (setup: Partial<Setup>): boolean =>
  entryOf(setup)?.abortable === true && setup.fault === undefined;

/** The part of a URL from `#` on. Code that equals `file` is left out, for a page that will find that file again. */
export function formatLink({ setup, schedule, at, finding }: Scene, file?: string): string {
  const { challenge, code, counterLimit } = setup;
  const isImplied = code === undefined || code === challengeOf(setup)?.settings.code;
  const fields = {
    ...(challenge === undefined ? formatSettings(setup) : { challenge }),
    limit: counterLimit === COUNTER_LIMIT ? undefined : counterLimit,
    shows: finding?.property,
    loop: finding?.loopStart,
    at: at === schedule.length ? undefined : at,
    steps: schedule.map(formatMove).join(".") || undefined,
    code: isImplied ? undefined : code === file && challenge === undefined ? "" : formatCode(code),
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

function refuseBeside(fields: URLSearchParams, name: string, others: readonly string[]): void {
  const other = others.find((each) => fields.has(each));
  if (other !== undefined) throw new Error(`${name} and ${other} cannot be used together.`);
}

/** Gives the reader's own code for a repair, or with no argument for "Write your own". */
export type Drafts = (challenge?: string) => string | undefined;

function parseChallenge(id: string, fields: URLSearchParams, drafts: Drafts): Partial<Setup> {
  const challenge = challengeOf({ challenge: id });
  if (challenge === undefined) throw new Error(`There is no challenge called ${quote(id)}.`);
  refuseBeside(fields, "challenge", isRepair(challenge) ? SETTINGS : [...SETTINGS, "code", "limit"]);
  const given = fields.get("code");
  // Steps with no code beside them are steps of the challenge's own code.
  const code = given ? parseCode(given) : isRepair(challenge) && !fields.has("steps") ? drafts(id) : undefined;
  return { ...challenge.settings, challenge: id, ...(code !== undefined && { code }) };
}

function parseLock(fields: URLSearchParams, drafts: Drafts): Partial<Setup> {
  const code = fields.get("code");
  if (code !== null) {
    refuseBeside(fields, "code", ["algorithm", "fault", "repair"]);
    return { code: code === "" ? (drafts() ?? "") : parseCode(code) };
  }
  const id = fields.get("fault") ?? fields.get("repair") ?? undefined;
  const fault = faultOf({ fault: id });
  if (id !== undefined && fault === undefined) throw new Error(`There is no fault called ${quote(id)}.`);
  const algorithm = fields.get("algorithm") ?? fault?.algorithm ?? "lease";
  if (entryOf({ algorithm }) === undefined) throw new Error(`There is no algorithm called ${quote(algorithm)}.`);
  if (fault === undefined) return { algorithm };
  if (fault.algorithm !== algorithm) throw new Error(`${fault.id} is a fault of ${fault.algorithm}, not ${algorithm}.`);
  return faultSettings(fault, fields.has("fault"));
}

function parseSettings(fields: URLSearchParams, drafts: Drafts): Partial<Setup> {
  const challenge = fields.size === 0 ? challenges[0]?.id : fields.get("challenge");
  if (typeof challenge === "string") return parseChallenge(challenge, fields, drafts);

  const lock = parseLock(fields, drafts);
  const memory = fields.get("memory") ?? "sc";
  if (memory !== "sc" && memory !== "tso") throw new Error(`memory must be sc or tso, not ${quote(memory)}.`);
  const mostSessions = Math.min(entryOf(lock)?.maxSessions ?? MAX_SESSIONS, MAX_SESSIONS);
  return {
    ...lock,
    threads: integerIn(fields, "threads", 1, MAX_THREADS) ?? lock.threads ?? 2,
    sessions: integerIn(fields, "sessions", 1, mostSessions) ?? lock.sessions ?? 2,
    sleeps: integerIn(fields, "sleeps", 0, 1) === 1,
    aborts: Boolean(integerIn(fields, "aborts", 0, 1) ?? abortsUnlessTold(lock)),
    memory,
  };
}

function parseFinding(fields: URLSearchParams, steps: number): Finding | undefined {
  const name = fields.get("shows");
  if (name === null) return undefined;
  const property = [...PROPERTIES, "invariant" as const].find((each) => each === name);
  if (property === undefined) throw new Error(`There is no property called ${quote(name)}.`);
  return { property, loopStart: integerIn(fields, "loop", 0, steps) };
}

export function parseSteps(steps: string | null): Move[] {
  const moves = steps ? steps.split(".").map(parseMove) : [];
  if (moves.length > MAX_STEPS) throw new Error(`It has ${moves.length} steps, and the most is ${MAX_STEPS}.`);
  return moves;
}

/**
 * Runs nothing, so the steps have yet to be fitted to the lock.
 *
 * @throws Error that says what is wrong.
 */
export function parseLink(hash: string, drafts: Drafts = () => undefined): Scene {
  const fields = new URLSearchParams(hash.replace(/^#/, ""));
  const unknown = [...fields.keys()].find((name) => !FIELDS.includes(name));
  if (unknown !== undefined) throw new Error(`There is no setting called ${quote(unknown)}.`);

  const { setup } = freshScene(parseSettings(fields, drafts));
  const schedule = parseSteps(fields.get("steps"));
  return {
    setup: { ...setup, counterLimit: integerIn(fields, "limit", 1, COUNTER_LIMIT) ?? COUNTER_LIMIT },
    schedule,
    at: integerIn(fields, "at", 0, schedule.length) ?? schedule.length,
    finding: parseFinding(fields, schedule.length),
  };
}
