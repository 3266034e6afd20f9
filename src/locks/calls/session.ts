import { show } from "./errors.js";

/** The session that conflicts with every request, itself included. */
export const EXCLUSIVE: unique symbol = Symbol.for("group-mutex.EXCLUSIVE");

/** A safe integer, a string of up to 256 UTF-16 code units, or `EXCLUSIVE`. Compared as `===` does. */
export type Session = string | number | typeof EXCLUSIVE;

/** The session of an `RwLock`'s readers, which no other class is given, and how `inspect` shows it. */
export const READ = Symbol.for("group-mutex.READ") as unknown as Session;
export const READ_LABEL = "read";

export const LONGEST_STRING = 256;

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
