import { ModelError } from "../errors.js";

// A slip is a mistake in writing a lock down, such as `wants[me]` for `wants(me)`. Run as it stands, it would get a
// verdict on a lock that its author never meant, so it is refused.

/** How V8, SpiderMonkey and JavaScriptCore word their own errors, as opposed to an assertion that a lock throws. */
const ENGINE_WORDING = new RegExp(
  [
    /is not (a function|a constructor|an object|iterable|an integer typed array)/,
    /\bis (undefined|null)$/,
    /^(Cannot|can't) (read|set|destructure|convert|mix|assign|create|add|define|delete|use|access)/,
    /cannot be (invoked|destructured)|incompatible receiver|Spread syntax|Right-hand side of/,
    /Assignment to constant|invalid assignment|assign to readonly|Reduce of empty array/,
    /Invalid (typed )?array length|Maximum call stack|too much recursion/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "i",
);

/** Whether JavaScript itself threw this at the algorithm's code. */
export function isEngineError(thrown: unknown): thrown is Error {
  if (!(thrown instanceof Error)) return false;
  const { name, message } = thrown;
  return name === "ReferenceError" || (/^(Type|Range|Internal)Error$/.test(name) && ENGINE_WORDING.test(message));
}

/** Runs `make` with room for long stacks. The default of ten frames can be used up inside the memory classes. */
export function withLongStack<Result>(make: () => Result): Result {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 50;
  const made = make();
  Error.stackTraceLimit = stackTraceLimit;
  return made;
}

/** Throws an error whose stack reaches the algorithm's own line. */
export function slip(message: string): never {
  throw withLongStack(() => new ModelError(message));
}

/** A wrong argument, for a message. */
export function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function isIndex(index: number, length: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < length;
}
