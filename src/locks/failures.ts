import { LockError, WATCH_ADVICE } from "./errors.js";
import { EXCLUSIVE, type Session, showSession } from "./session.js";
import type { LockKind, LockState, LockUser } from "./types.js";

const MOST_NAMED = 8;

function purpose(kind: LockKind, session: Session): string {
  if (kind === "Mutex") return "";
  if (kind === "RwLock") return session === EXCLUSIVE ? " for writing" : " for reading";
  return ` for session ${showSession(session)}`;
}

function list(kind: LockKind, users: readonly LockUser[]): string {
  const named = users
    .slice(0, MOST_NAMED)
    .map(({ threadId, session }) => `thread ${threadId}${purpose(kind, session)}`);
  return named.join(", ") + (users.length > MOST_NAMED ? ` and ${users.length - MOST_NAMED} more` : "");
}

export function timedOut(
  kind: LockKind,
  session: Session,
  timeout: number,
  { holders, waiters }: LockState,
): LockError {
  const cause =
    holders.length > 0
      ? `It is held by ${list(kind, holders)}.`
      : `Nobody holds it now${waiters.length > 0 ? `, but it is awaited by ${list(kind, waiters)}` : ""}.`;
  return new LockError(
    "ERR_LOCK_TIMEOUT",
    `Timed out after ${timeout} ms waiting for the ${kind}${purpose(kind, session)}. ${cause} ${WATCH_ADVICE}`,
  );
}

export function deadlock(kind: LockKind, wanted: Session, held: Session): LockError {
  return new LockError(
    "ERR_LOCK_DEADLOCK",
    `This thread holds the ${kind}${purpose(kind, held)}, so a blocking call${purpose(kind, wanted)} would never return. ` +
      "Release the hold first, or use the async call.",
  );
}

export function tooManyThreads(slots: number): LockError {
  return new LockError(
    "ERR_LOCK_TOO_MANY_THREADS",
    `All ${slots} slots of the lock are taken. Raise maxThreads, or call close() in threads that are done with it. ${WATCH_ADVICE}`,
  );
}

export function cannotBlock(): LockError {
  return new LockError(
    "ERR_LOCK_UNSUPPORTED",
    "This thread may not block; a browser's main thread never may. Use acquire or run, or move the call into a worker.",
  );
}
