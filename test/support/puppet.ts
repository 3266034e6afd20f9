import { raise, sharedInts } from "./shared.js";
import { eventually, inThread } from "./threads.js";

const ENTERED = 0;
const RELEASE = 1;

/**
 * A worker that makes one request, and holds until told to release. `side` is `read` or `write` for an `RwLock`.
 * Its result is `{ abandoned }`, or `{ code }` if the request failed.
 */
export function puppet(lock, { session, side, keys, permits, async = false, timeout } = {}) {
  const flags = sharedInts(2);
  const kind = lock.handle.kind;
  const thread = inThread(
    async (tools, { handle, kind, session, side, keys, permits, async, timeout, flags }) => {
      const lock = tools[kind].from(handle);
      const target = side ? lock[side] : lock;
      const args = {
        GroupMutex: [session ?? tools.EXCLUSIVE, { timeout }],
        KeyedLock: [keys, { session, timeout }],
        Semaphore: [{ permits, timeout }],
      }[kind] ?? [{ timeout }];
      try {
        const hold = async ? await target.acquire(...args) : target.acquireSync(...args);
        tools.raise(flags, 0);
        tools.blockUntil(flags, 1);
        hold.release();
        return { abandoned: hold.abandoned };
      } catch (error) {
        return { code: error.code };
      }
    },
    { handle: lock.handle, kind, session, side, keys, permits, async, timeout, flags },
  );
  const self = {
    ...thread,
    hasEntered: () => Atomics.load(flags, ENTERED) === 1,
    holding: () => eventually(self.hasEntered).then(() => self),
    waiting: () =>
      eventually(() => lock.inspect().waiters.some(({ threadId }) => threadId === thread.threadId)).then(() => self),
    release: () => {
      raise(flags, RELEASE);
      return thread.result;
    },
  };
  return self;
}
