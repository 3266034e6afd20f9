// Measures the memory of the default lock, in a process of its own under --expose-gc.
import { GroupMutex } from "../../src/index.js";

export interface Footprint {
  /** Shared memory and heap of one default lock that has been used. */
  readonly defaultBytes: number;
  /** Shared memory for each slot, by `maxThreads`. */
  readonly bytesPerSlot: { readonly 64: number; readonly 1024: number };
  /** For each of several stretches: growth of the heap and of buffers over a million passages, each in a session never seen before. */
  readonly growthBytes: readonly number[];
}

const LOCKS = 200;
const STRETCHES = 5;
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

function usedLock(): GroupMutex {
  const lock = new GroupMutex();
  lock.acquireSync("tenant").release();
  return lock;
}

function growthOver(lock: GroupMutex, prefix: string): number {
  const before = settledUsage();
  for (let session = 0; session < SESSIONS; session++) lock.acquireSync(prefix + session).release();
  const after = settledUsage();
  return Math.max(0, after.heapUsed + after.arrayBuffers - before.heapUsed - before.arrayBuffers);
}

const first = usedLock();
// Compiled code and the collector's own slack show in a stretch or two; a leak shows in all.
const growthBytes = Array.from({ length: STRETCHES }, (_, stretch) => growthOver(first, `${stretch}-`));

const heapBefore = settledUsage().heapUsed;
const locks = Array.from({ length: LOCKS }, usedLock);
const heapBytes = (settledUsage().heapUsed - heapBefore) / locks.length;

const perSlot = (maxThreads: number): number => sharedBytes(new GroupMutex({ maxThreads }).handle) / maxThreads;
if (sharedBytes(first.handle) === 0) throw new Error("Found no shared memory in the lock's handle.");
const footprint: Footprint = {
  defaultBytes: sharedBytes(first.handle) + heapBytes,
  bytesPerSlot: { 64: perSlot(64), 1024: perSlot(1024) },
  growthBytes,
};
process.send?.(footprint);
