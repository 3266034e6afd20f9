import type { GroupMutex } from "../../src/index.js";
import { loadLibrary } from "./builds.js";
import type { Driver } from "./messages.js";
import { startStopwatch } from "./stopwatch.js";

const LOCKS = 200;
const SESSIONS = 1_000_000;

function sharedBytes(value: unknown): number {
  if (value instanceof SharedArrayBuffer) return value.byteLength;
  if (ArrayBuffer.isView(value)) return value.buffer.byteLength;
  if (typeof value !== "object" || value === null) return 0;
  return Object.values(value).reduce((total: number, part) => total + sharedBytes(part), 0);
}

function settledUsage(): NodeJS.MemoryUsage {
  for (let round = 0; round < 3; round++) (gc as () => void)();
  return process.memoryUsage();
}

/**
 * Weighs the default lock, under --expose-gc. Each run is a million passages in sessions never seen before: compiled
 * code and the collector's own slack show as growth in a run or two, and a leak shows in all.
 */
export async function startWeighing(): Promise<Driver> {
  const library = await loadLibrary();
  function usedLock(): GroupMutex {
    const lock = new library.GroupMutex();
    lock.acquireSync("tenant").release();
    return lock;
  }
  const lock = usedLock();
  if (sharedBytes(lock.handle) === 0) throw new Error("found no shared memory in the lock's handle");

  const heapBefore = settledUsage().heapUsed;
  const kept = Array.from({ length: LOCKS }, usedLock);
  const heapBytes = settledUsage().heapUsed - heapBefore;
  const perSlot = (maxThreads: number): number =>
    sharedBytes(new library.GroupMutex({ maxThreads }).handle) / maxThreads;
  const slotGrowth = perSlot(1024) / perSlot(64);

  return async ({ seed }) => {
    const before = settledUsage();
    const stop = startStopwatch();
    for (let session = 0; session < SESSIONS; session++) lock.acquireSync(`${seed}-${session}`).release();
    const time = stop();
    const after = settledUsage();
    const grownBytes = Math.max(0, after.heapUsed + after.arrayBuffers - before.heapUsed - before.arrayBuffers);
    // Naming `kept` here keeps it alive: collected during a run, it would hide a leak.
    const lockBytes = sharedBytes(lock.handle) + heapBytes / kept.length;
    return { ...time, passages: [SESSIONS], counts: { lockBytes, slotGrowth, grownBytes } };
  };
}
