import { closedError } from "./errors.js";
import type { Hold } from "./hold.js";
import { checkCallback } from "./options.js";
import { type Attachment, registry } from "./registry.js";
import type { Session } from "./session.js";
import type { ThreadLock } from "./thread-lock.js";
import type { WaitOptions } from "./types.js";

// The ways into a lock that need more than one step, shared by the three classes.

export const opened = (attachment: Attachment): ThreadLock => {
  if (attachment.isOpen === true) return attachment.lock;
  if (attachment.isForgotten) return opened(registry.keep(attachment));
  throw closedError();
};

export function acquire(attachment: Attachment, session: Session, options: WaitOptions | undefined): Promise<Hold> {
  try {
    return Promise.resolve(opened(attachment).acquire(session, options));
  } catch (error) {
    return Promise.reject(error);
  }
}

export async function run<Result>(
  attachment: Attachment,
  session: Session,
  fn: (hold: Hold) => Result | PromiseLike<Result>,
  options: WaitOptions | undefined,
): Promise<Result> {
  checkCallback(fn);
  const hold = await opened(attachment).acquire(session, options);
  try {
    return await fn(hold);
  } finally {
    hold.release();
  }
}

export function runSync<Result>(
  attachment: Attachment,
  session: Session,
  fn: (hold: Hold) => Result,
  options: WaitOptions | undefined,
): Result {
  checkCallback(fn);
  if ((fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "AsyncFunction") throw returnsPromise();
  const hold = opened(attachment).acquireSync(session, options);
  try {
    const result = fn(hold);
    if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then === "function") throw returnsPromise();
    return result;
  } finally {
    hold.release();
  }
}

function returnsPromise(): TypeError {
  return new TypeError("fn returns a promise, so runSync would release the lock before it is done. Use run instead.");
}
