import { sharedInts } from "./shared.js";
import { inThreads } from "./threads.js";

/**
 * Has threads contend for a lock in every way that it offers, and counts the conflicts that an independent judge saw.
 * `sessions` lists the choices, with null for `EXCLUSIVE`. With `isFake` the threads use a lock that does nothing.
 */
export async function hammer(lock, { threads, passages, sessions = [null], ways, seed = 1, isFake = false }) {
  const judge = sharedInts(2 + sessions.length);
  const start = sharedInts(1);
  const entries = await inThreads(
    threads,
    async (tools, { handle, index, threads, passages, sessions, ways, seed, isFake, judge, start }) => {
      const random = tools.seeded(seed * 1000 + index);
      const pick = (items) => items[Math.floor(random() * items.length)];
      const lock = tools[handle.kind].from(handle);
      const call = (method, session, options) => {
        if (isFake) return { release() {} };
        if (handle.kind === "GroupMutex") return lock[method](session ?? tools.EXCLUSIVE, options);
        return (handle.kind === "Mutex" ? lock : session === null ? lock.write : lock.read)[method](options);
      };

      let entered = 0;
      async function passage(way) {
        const session = pick(sessions);
        const options = way.endsWith("timeout") ? { timeout: random() * 2 } : undefined;
        const method = way === "try" ? "tryAcquire" : way.startsWith("sync") ? "acquireSync" : "acquire";
        let hold: unknown;
        try {
          hold = method === "acquire" ? await call(method, session, options) : call(method, session, options);
        } catch (error) {
          if (error.code !== "ERR_LOCK_TIMEOUT" || !options) throw error;
        }
        if (!hold) return;
        const seat = session === null ? tools.JUDGE_EXCLUSIVE : 2 + sessions.indexOf(session);
        tools.checkIn(judge, seat);
        // Sleeping inside lets other threads run there too, however few the cores.
        if (random() < 0.1) tools.block(0.05);
        if (method === "acquire" && random() < 0.5) await null;
        tools.checkOut(judge, seat);
        hold.release();
        entered++;
      }

      tools.raise(start);
      tools.blockUntil(start, 0, threads);
      for (let done = 0; done < passages; done++) {
        const way = pick(ways);
        await (way === "burst" ? Promise.all([passage("async"), passage("async"), passage("async")]) : passage(way));
      }
      return entered;
    },
    { handle: lock.handle, threads, passages, sessions, ways, seed, isFake, judge, start },
  );
  return { conflicts: judge[0], entries };
}

export const SURE_WAYS = ["sync", "async", "burst"];
export const ALL_WAYS = [...SURE_WAYS, "try", "sync-timeout", "async-timeout"];

/** How many of `threads` met all the others inside the lock within `patience` ms. */
export async function rendezvous(lock, { threads, session, patience = 20_000 }) {
  const met = await inThreads(
    threads,
    async (tools, { handle, index, threads, session, patience, inside }) => {
      const lock = tools[handle.kind].from(handle);
      const [target, args] = handle.kind === "GroupMutex" ? [lock, [session]] : [lock.read ?? lock, []];
      const meet = () => {
        tools.raise(inside, 0);
        if (tools.blockUntil(inside, 0, threads, patience)) return true;
        Atomics.sub(inside, 0, 1);
        return false;
      };
      return index % 2 ? await target.run(...args, meet) : target.runSync(...args, meet);
    },
    { handle: lock.handle, threads, session, patience, inside: sharedInts(1) },
  );
  return met.filter(Boolean).length;
}
