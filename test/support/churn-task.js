import { GroupMutex } from "../../dist/index.js";

/** A pool's task that makes, shares and uses locks, and says how much memory its thread then has. */
export default function churn({ count, closes }) {
  for (let index = 0; index < count; index++) {
    const lock = new GroupMutex();
    GroupMutex.from(structuredClone(lock.handle)).runSync(index, () => {});
    if (closes) lock.close();
  }
  // The second collection waits for the first to have freed its buffers.
  for (let round = 0; round < 2; round++) globalThis.gc();
  return process.memoryUsage().heapUsed + Math.max(process.memoryUsage().external, process.memoryUsage().arrayBuffers);
}
