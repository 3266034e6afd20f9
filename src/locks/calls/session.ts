import { EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import { READING_SESSION } from "../../algorithms/group/lease/cells.js";
import { type Name, NO_TAIL } from "../../algorithms/parts/names.js";
import { show } from "./errors.js";

/** The session that conflicts with every request, itself included. */
export const EXCLUSIVE: unique symbol = Symbol.for("group-mutex.EXCLUSIVE");

/** A safe integer, a string of up to 256 UTF-16 code units, or `EXCLUSIVE`. Compared as `===` does. */
export type Session = string | number | typeof EXCLUSIVE;

/** The session of an `RwLock`'s readers, which no other class is given, and how `inspect` shows it. */
export const READ = Symbol.for("group-mutex.READ") as unknown as Session;
export const READ_LABEL = "read";

const LONGEST_STRING = 256;
/** The longest tail: two code units to a word. */
export const SESSION_WORDS = LONGEST_STRING / 2;

export const isNameable = (value: unknown): value is string | number =>
  typeof value === "string" ? value.length <= LONGEST_STRING : Number.isSafeInteger(value);

export const isSession = (value: unknown): boolean => isNameable(value) || value === EXCLUSIVE || value === READ;

export function checkSession(session: unknown): asserts session is Session {
  if (isSession(session)) return;
  if (typeof session === "function") throw new TypeError("The session is missing. It comes first: run(session, fn).");
  throw notNameable("session", session, "a string, a safe integer or EXCLUSIVE");
}

export function notNameable(name: string, value: unknown, expected: string): Error {
  if (typeof value === "number") return new RangeError(`${name} must be a safe integer, not ${value}.`);
  if (typeof value === "string") {
    return new RangeError(`${name} must be at most ${LONGEST_STRING} UTF-16 code units long, not ${value.length}.`);
  }
  return new TypeError(`${name} must be ${expected}, not ${show(value)}.`);
}

export function showSession(session: Session): string {
  return session === EXCLUSIVE ? "EXCLUSIVE" : show(session);
}

/*
 * A number from 0 to 2^31 - 1 is its own key. Any other session has a tail, and its key is the sign bit, a hash of the
 * tail, and in the low nine bits the string's length or `WIDE_NUMBER`. The hash only makes a mismatch quick to find.
 */
const SHAPE_BITS = 9;
const SHAPE_MASK = (1 << SHAPE_BITS) - 1;
const WIDE_NUMBER = LONGEST_STRING + 1;
const SIGN = 1 << 31;
const WORD = 2 ** 32;

/** The key of a session that has no tail, and otherwise undefined. It does not need `session` to be valid. */
export function shortKeyOf(session: unknown): number | undefined {
  if (typeof session === "number") return shortKeyOfNumber(session);
  return session === EXCLUSIVE ? EXCLUSIVE_SESSION : session === READ ? READING_SESSION : undefined;
}

const shortKeyOfNumber = (value: number): number | undefined => ((value & ~SIGN) === value ? value | 0 : undefined);

export function encodeSession(session: Session): Name {
  return typeof session === "string" ? (recentStrings.get(session) ?? remember(session)) : encodeName(session);
}

/** Threads tend to move among a few sessions, and encoding one costs more than changing to it. */
const recentStrings = new Map<string, Name>();
const MOST_RECENT_STRINGS = 256;

function remember(session: string): Name {
  const name = encodeName(session);
  if (recentStrings.size === MOST_RECENT_STRINGS) recentStrings.clear();
  recentStrings.set(session, name);
  return name;
}

export function encodeName(value: Session): Name {
  if (typeof value !== "string") {
    const key = shortKeyOf(value);
    if (key !== undefined) return { key, tail: NO_TAIL };
    return withTail(WIDE_NUMBER, [(value as number) | 0, Math.floor((value as number) / WORD)]);
  }
  const tail: number[] = [];
  for (let at = 0; at < value.length; at += 2) {
    tail.push(value.charCodeAt(at) | (at + 1 < value.length ? value.charCodeAt(at + 1) << 16 : 0));
  }
  return withTail(value.length, tail);
}

function withTail(shape: number, tail: readonly number[]): Name {
  let hash = 0;
  for (const part of tail) hash = Math.imul(hash ^ part ^ (part >>> 15), 0x9e3779b1);
  return { key: SIGN | (hash & ~SHAPE_MASK) | shape, tail };
}

/** Undefined if the name changed while it was being read. */
export function readSession(key: number, tailAt: (index: number) => number): Session | undefined {
  const session = decodeSession(key, tailAt);
  return key < READING_SESSION && encodeSession(session).key !== key ? undefined : session;
}

function decodeSession(key: number, tailAt: (index: number) => number): Session {
  if (key >= 0) return key;
  if (key === EXCLUSIVE_SESSION) return EXCLUSIVE;
  if (key === READING_SESSION) return READ_LABEL;
  const shape = key & SHAPE_MASK;
  if (shape === WIDE_NUMBER) return (tailAt(0) >>> 0) + tailAt(1) * WORD;
  return String.fromCharCode(...Array.from({ length: shape }, (_, at) => tailAt(at >> 1) >>> (at % 2 ? 16 : 0)));
}
