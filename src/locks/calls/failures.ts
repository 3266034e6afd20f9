import { LockError } from "./errors.js";
import { EXCLUSIVE, type Session, showSession } from "./session.js";
import type { LockKind } from "./types.js";

const MOST_NAMED = 8;

/** What follows a lock's name in a message, such as ` for writing`. */
export function purpose(kind: LockKind, session: Session): string {
  if (kind === "Mutex") return "";
  if (kind === "RwLock") return session === EXCLUSIVE ? " for writing" : " for reading";
  return ` for session ${showSession(session)}`;
}

export function listed(items: readonly string[]): string {
  return (
    items.slice(0, MOST_NAMED).join(", ") + (items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "")
  );
}

export function timedOut(timeout: number, awaited: string, cause: string): LockError {
  return new LockError("ERR_LOCK_TIMEOUT", `Timed out after ${timeout} ms waiting for ${awaited}. ${cause}`.trim());
}

export function deadlock(held: string, call: string): LockError {
  return new LockError(
    "ERR_LOCK_DEADLOCK",
    `This thread holds ${held}, so a blocking call${call} would never return. Release the hold first, or use the async call.`,
  );
}

export function cannotBlock(): LockError {
  return new LockError(
    "ERR_LOCK_UNSUPPORTED",
    "This thread may not block; a browser's main thread never may. Use the async call, or move this one into a worker.",
  );
}
