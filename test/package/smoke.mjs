// Run from an installed package on each runtime: real threads, blocking and async calls, and a killed holder.
import assert from "node:assert/strict";
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { GroupMutex, Mutex } from "group-mutex";

const PASSAGES = 2000;
const start = (data) => new Worker(new URL(import.meta.url), { workerData: data });

if (isMainThread) {
  for (const algorithm of ["lease", "yang-anderson"]) {
    const lock = new Mutex({ algorithm, maxThreads: 4 });
    const counter = new Int32Array(new SharedArrayBuffer(4));
    await Promise.all([0, 1, 2, 3].map(() => once(start({ handle: lock.handle, counter }), "message")));
    assert.equal(counter[0], 4 * PASSAGES);
  }

  const lock = new GroupMutex();
  const victim = start({ handle: lock.handle });
  await once(victim, "message");
  lock.tryAcquire("tenant").release();
  assert.equal(lock.tryAcquire("other"), null);
  const next = lock.acquire("other");
  await victim.terminate();
  assert.equal((await next).abandoned, true);
  console.log("ok");
} else if (workerData.counter) {
  const lock = Mutex.from(workerData.handle);
  const increment = () => {
    const seen = workerData.counter[0];
    // Lets another thread run between the read and the write.
    if (seen % 100 === 0) Atomics.wait(workerData.counter, 0, seen, 1);
    workerData.counter[0] = seen + 1;
  };
  for (let passage = 0; passage < PASSAGES; passage++)
    passage % 2 ? lock.runSync(increment) : await lock.run(increment);
  parentPort.postMessage("done");
} else {
  GroupMutex.from(workerData.handle).acquireSync("tenant");
  parentPort.postMessage("holding");
  setInterval(() => {}, 1000);
}
