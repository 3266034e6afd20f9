import { once } from "node:events";
import { Worker, workerData } from "node:worker_threads";

/** `length` 32-bit words, all 0, that every thread sees. */
export function sharedWords(length) {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** Runs the module at `url` on `count` threads and waits for them. Each finds `data` and its number, `me`, in `workerData`. */
export async function runThreads(url, count, data) {
  const meeting = { count, arrivals: sharedWords(1) };
  const start = (_, me) => once(new Worker(new URL(url), { workerData: { ...data, me, meeting } }), "exit");
  await Promise.all(Array.from({ length: count }, start));
}

/** In a thread: waits until all the others have called it too. */
export function meet() {
  const { count, arrivals } = workerData.meeting;
  const everyone = (Math.floor(Atomics.add(arrivals, 0, 1) / count) + 1) * count;
  Atomics.notify(arrivals, 0);
  for (let seen = Atomics.load(arrivals, 0); seen < everyone; seen = Atomics.load(arrivals, 0)) {
    Atomics.wait(arrivals, 0, seen);
  }
}

/** Blocks this thread, as a stand-in for slow work. */
export function pause(milliseconds) {
  Atomics.wait(sharedWords(1), 0, 0, milliseconds);
}
