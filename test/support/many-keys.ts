import { runModule } from "./process.js";

/** By how many bytes the heap grows while `count` new keys pass through a `KeyedLock` that is already warm. */
export async function heapGrowthOver(count) {
  const source = `import { KeyedLock } from "group-mutex";
    const lock = new KeyedLock();
    const heapAfter = (from, to) => {
      for (let key = from; key < to; key++) lock.acquireSync("key " + key).release();
      return gc(), process.memoryUsage().heapUsed;
    };
    console.log(-heapAfter(-50_000, 0) + heapAfter(0, ${count}));`;
  return Number(await runModule(source, ["--expose-gc"], { timeout: 600_000 }));
}
