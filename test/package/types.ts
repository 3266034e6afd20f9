// Compiled against the installed package, never run.
import { algorithms, EXCLUSIVE, GroupMutex, type Hold, LockError, Mutex, RwLock } from "group-mutex";
import { check } from "group-mutex/model";

const lock = new GroupMutex({ algorithm: "keane-moir", maxThreads: 8 });
export const answer: Promise<number> = GroupMutex.from(lock.handle).run(EXCLUSIVE, async () => 42);
export const hold: Hold | null = new RwLock().read.tryAcquire();
export const kinds: ("group" | "mutex")[] = algorithms.map(({ kind }) => kind);
export const isTimeout = (error: unknown) => error instanceof LockError && error.code === "ERR_LOCK_TIMEOUT";
export const checker: typeof check = check;
{
  using _held = new Mutex().acquireSync({ timeout: 5 });
}

// @ts-expect-error no such algorithm
new GroupMutex({ algorithm: "no-such-lock" });
// @ts-expect-error the handle of another kind of lock
Mutex.from(lock.handle);
// @ts-expect-error not a session
lock.acquire({});
