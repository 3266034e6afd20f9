// Run from an installed package on each runtime: real threads, blocking and async calls, and a killed holder.
import assert from "node:assert/strict";
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { Condition, GroupMutex, KeyedLock, Mutex, Semaphore, SessionQueue } from "group-mutex";
import * as core from "group-mutex/core";

const PASSAGES = 2000;
const start = (data) => new Worker(new URL(import.meta.url), { workerData: data });

if (isMainThread) {
  // It waits for every worker, which can take seconds.
  if (process.report && !globalThis.Deno)
    process.report.getReport = () => assert.fail("The library asked for a report.");
  assert.throws(() => new core.Mutex({ algorithm: "no-such-lock" }), RangeError);

  for (const algorithm of ["lease", "yang-anderson"]) {
    const lock = new Mutex({ algorithm, maxThreads: 4 });
    const counter = new Int32Array(new SharedArrayBuffer(4));
    await Promise.all([0, 1, 2, 3].map(() => once(start({ handle: lock.handle, counter }), "message")));
    assert.equal(counter[0], 4 * PASSAGES);
  }

  // Holds are ordinary objects, and both entries have one lock.
  const mutex = new Mutex();
  const { release } = mutex.acquireSync();
  assert.equal(core.Mutex.from(structuredClone(mutex.handle)).tryAcquire(), null);
  release();
  setTimeout(mutex.acquireSync().release);
  const hold = await mutex.acquire();
  await assert.rejects(new Condition().wait(hold, { timeout: 1 }), { code: "ERR_LOCK_TIMEOUT" });
  const [keyed, semaphore, queue] = [
    new KeyedLock(),
    new Semaphore(1),
    new SessionQueue({ concurrency: 1, linger: 1 }),
  ];
  await Promise.all([1, 2, 1].map((key) => queue.run(key, () => keyed.run(key, () => semaphore.run(() => {})))));

  // Bun announces this kind of worker too.
  if (globalThis.Bun) new globalThis.Worker(URL.createObjectURL(new Blob([""]))).terminate();

  const lock = new GroupMutex();
  const count = new Int32Array(new SharedArrayBuffer(4));
  const victim = start({ handle: lock.handle, count });
  await once(victim, "message");
  lock.tryAcquire("tenant").release();
  assert.equal(lock.tryAcquire("other"), null);
  const next = lock.acquire("other", { timeout: globalThis.Deno ? 300 : 30_000 });
  victim.removeAllListeners();
  victim.terminate();
  if (globalThis.Deno) {
    await assert.rejects(next, /cannot prove that a worker has stopped/);
  } else {
    assert.equal((await next).abandoned, true);
    const seen = Atomics.load(count, 0);
    Atomics.wait(count, 0, seen, 20);
    assert.equal(Atomics.load(count, 0), seen);
  }
  console.log("ok");
  // There the victim is still counting.
  globalThis.Deno?.exit();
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
  for (;;) Atomics.add(workerData.count, 0, 1);
}
