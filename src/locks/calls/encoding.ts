// How sessions and keys are written into shared memory.
import { EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import { READING_SESSION } from "../../algorithms/group/lease/cells.js";
import { type Name, NO_TAIL } from "../../algorithms/parts/names.js";
import { EXCLUSIVE, LONGEST_STRING, READ, READ_LABEL, type Session } from "./session.js";

/*
 * A session from 0 to 2^31 - 1 is its own key. Any other name is long: its key is the sign bit, ten bits of shape, and
 * a hash of its tail.
 *
 *   shape               tail
 *   a string's length   two code units to a word
 *   that + NARROW       four to a word, since all are below 256
 *   NUMBER              its low word, and then its high one
 */
const SIGN = 1 << 31;
const HASH_BITS = 21;
const NARROW = 1 << 9;
const NUMBER = LONGEST_STRING + 1;
const WORD = 2 ** 32;

/** The longest tail. */
export const SESSION_WORDS = LONGEST_STRING / 2;

/** The key of a session that has no tail, and otherwise undefined. It does not need `session` to be valid. */
export function shortKeyOf(session: unknown): number | undefined {
  if (typeof session === "number") return shortKeyOfNumber(session);
  return session === EXCLUSIVE ? EXCLUSIVE_SESSION : session === READ ? READING_SESSION : undefined;
}

const shortKeyOfNumber = (value: number): number | undefined => ((value & ~SIGN) === value ? value | 0 : undefined);

export function encodeSession(session: Session): Name {
  if (typeof session === "string") return recentStrings.get(session) ?? remember(session);
  const key = shortKeyOf(session);
  return key === undefined ? encodeLong(session as number) : { key, tail: NO_TAIL };
}

/** Threads tend to move among a few sessions, and encoding one costs more than changing to it. */
const recentStrings = new Map<string, Name>();
const MOST_RECENT_STRINGS = 256;

function remember(session: string): Name {
  const name = encodeLong(session);
  if (recentStrings.size === MOST_RECENT_STRINGS) recentStrings.clear();
  recentStrings.set(session, name);
  return name;
}

export function encodeLong(value: string | number, salt = 0): Name {
  if (typeof value === "number") return withTail(NUMBER, [value | 0, Math.floor(value / WORD) | 0], salt);
  const tail = new Array<number>((value.length + 3) >> 2);
  for (let at = 0; at < value.length; at += 4) {
    const first = unitAt(value, at);
    const second = unitAt(value, at + 1);
    const third = unitAt(value, at + 2);
    const fourth = unitAt(value, at + 3);
    if ((first | second | third | fourth) > 0xff) return withTail(value.length, inPairs(value), salt);
    tail[at >> 2] = first | (second << 8) | (third << 16) | (fourth << 24);
  }
  return withTail(value.length + NARROW, tail, salt);
}

function inPairs(text: string): number[] {
  const words: number[] = [];
  for (let at = 0; at < text.length; at += 2) words.push(unitAt(text, at) | (unitAt(text, at + 1) << 16));
  return words;
}

const unitAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : 0);

/** Each word is mixed in full with what came before. So with a random `salt`, nobody can plan a collision. */
function withTail(shape: number, tail: readonly number[], salt: number): Name {
  let hash = salt;
  for (let at = 0; at < tail.length; at++) hash = mix(hash ^ (tail[at] as number));
  return { key: SIGN | (shape << HASH_BITS) | (hash >>> (32 - HASH_BITS)), tail };
}

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Undefined if the name changed while it was being read. */
export function readName(key: number, tailAt: (index: number) => number, salt = 0): Session | undefined {
  if (key >= 0) return key;
  if (key === EXCLUSIVE_SESSION) return EXCLUSIVE;
  if (key === READING_SESSION) return READ_LABEL;
  const shape = (key & ~SIGN) >> HASH_BITS;
  const bits = shape & NARROW ? 8 : 16;
  const readUnit = (_: unknown, at: number): number => (tailAt((at * bits) >> 5) >>> (at * bits)) & ((1 << bits) - 1);
  const value =
    shape === NUMBER
      ? (tailAt(0) >>> 0) + tailAt(1) * WORD
      : String.fromCharCode(...Array.from({ length: shape % NARROW }, readUnit));
  return encodeLong(value, salt).key === key ? value : undefined;
}
