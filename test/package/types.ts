// Compiled against the installed package, never run.
import "group-mutex/debug";
import {
  algorithms,
  Condition,
  EXCLUSIVE,
  GroupMutex,
  type Hold,
  KeyedLock,
  LockError,
  Mutex,
  RwLock,
  Semaphore,
  SessionQueue,
} from "group-mutex";
import * as core from "group-mutex/core";
import { check } from "group-mutex/model";

const lock = new GroupMutex({ algorithm: "keane-moir", maxThreads: 8 });
export const answer: Promise<number> = GroupMutex.from(lock.handle).run(EXCLUSIVE, async () => 42);
export const hold: Hold | null = new RwLock().read.tryAcquire();
export const kinds: ("group" | "mutex")[] = algorithms.map(({ kind }) => kind);
export const isTimeout = (error: unknown) => error instanceof LockError && error.code === "ERR_LOCK_TIMEOUT";
export const checker: typeof check = check;
export const prepared: Promise<void> = lock.run("a", (held) => held.prepare((previous) => previous));
export const queued: Promise<string> = new SessionQueue({ concurrency: 2 }).run(1, async () => "done");
export const keyed: Promise<void> = new KeyedLock().run(["a", 1], (held) => new Condition().wait(held), { session: 1 });
export const permits: number = new Semaphore(2).runSync(() => 1, { permits: 2 });
export const same: Mutex = core.Mutex.from(new Mutex().handle);
{
  using _held = new Mutex().acquireSync({ timeout: 5 });
}

// @ts-expect-error no such algorithm
new GroupMutex({ algorithm: "no-such-lock" });
// @ts-expect-error the handle of another kind of lock
Mutex.from(lock.handle);
// @ts-expect-error not a session
lock.acquire({});
// @ts-expect-error only a GroupMutex prepares
new Mutex().acquireSync().prepare(() => {});
