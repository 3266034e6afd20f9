/** Why a lock call failed, other than a bad argument or an abort. */
export type LockErrorCode =
  | "ERR_LOCK_TIMEOUT"
  | "ERR_LOCK_DEADLOCK"
  | "ERR_LOCK_TOO_MANY_THREADS"
  | "ERR_LOCK_TOO_MANY_KEYS"
  | "ERR_LOCK_QUEUE_FULL"
  | "ERR_LOCK_UNSUPPORTED"
  | "ERR_LOCK_BROKEN"
  | "ERR_LOCK_CLOSED";

const BRAND = Symbol.for("group-mutex.LockError");

/** A failure of the lock itself. Branch on `code`; the message says what to do. */
export class LockError extends Error {
  readonly code: LockErrorCode;

  constructor(code: LockErrorCode, message: string) {
    super(message);
    this.code = code;
  }

  static {
    Object.defineProperties(LockError.prototype, {
      name: { value: "LockError", writable: true, configurable: true },
      [BRAND]: { value: true },
    });
    // The ESM and CJS builds share one lock, so each must recognise the other's errors.
    Object.defineProperty(LockError, Symbol.hasInstance, {
      value(this: object, value: unknown): boolean {
        if (this !== LockError) return Function.prototype[Symbol.hasInstance].call(this, value);
        return typeof value === "object" && value !== null && BRAND in value;
      },
    });
  }
}

export function closedError(): LockError {
  return new LockError("ERR_LOCK_CLOSED", "The lock was closed in this thread. Call from(handle) to attach again.");
}

/** A value as an error message shows it: short, and with no control characters. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const quoted = JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
    return quoted.replace(/[\u007f-\u009f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return typeof value === "function" || typeof value === "symbol" ? `a ${typeof value}` : String(value);
}
