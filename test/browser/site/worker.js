import { GroupMutex } from "./index.js";

/** Counts this thread in, and says whether `count` threads had come within `patience` milliseconds. */
function meet(arrivals, count, patience) {
  const deadline = performance.now() + patience;
  Atomics.add(arrivals, 0, 1);
  while (Atomics.load(arrivals, 0) < count && performance.now() < deadline) Atomics.wait(arrivals, 0, 0, 0);
  return Atomics.load(arrivals, 0) >= count;
}

const tasks = {
  /** Two of these meet only if both are inside at once. Without a handle there is no lock. */
  meetInside({ handle, session, started, inside, patience }) {
    const hold = () => (handle ? GroupMutex.from(handle).acquireSync(session) : undefined);
    meet(started, 2, 30_000);
    const held = hold();
    const met = meet(inside, 2, patience);
    if (!met) Atomics.sub(inside, 0, 1);
    held?.release();
    return met;
  },

  count({ handle, session, started, counter, threads, rounds }) {
    const lock = GroupMutex.from(handle);
    meet(started, threads, 30_000);
    for (let round = 0; round < rounds; round++) lock.runSync(session, () => counter[0]++);
  },

  timeOut({ handle }) {
    try {
      GroupMutex.from(handle).acquireSync("worker", { timeout: 20 });
    } catch (error) {
      return error.code;
    }
  },
};

addEventListener("message", ({ data }) => postMessage(tasks[data.task](data)));
