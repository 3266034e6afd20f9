import { EventEmitter } from "node:events";
import { GroupMutex, Mutex, RwLock } from "group-mutex";
import { describe, expect, test } from "vitest";
import { dieAtEachAccess, dieInTheTable, killAtRandom, passThrough } from "../support/kills.js";
import { runModule } from "../support/process.js";
import { puppet } from "../support/puppet.js";
import { blockUntil, raise, sharedInts } from "../support/shared.js";
import { inThread } from "../support/threads.js";

const abandonedNow = (lock, ...session) => lock.runSync(...session, (hold) => hold.abandoned);

describe("a holder that dies", () => {
  test.each(["terminate", "throw", "exit", "heap"])("by %s wakes blocking and async waiters", async (death) => {
    const lock = new GroupMutex();
    const flags = sharedInts(2);
    const victim = inThread(
      ({ GroupMutex, raise, blockUntil }, { handle, death, flags }) => {
        GroupMutex.from(handle).acquireSync("a");
        raise(flags, 0);
        blockUntil(flags, 1);
        if (death === "throw") throw new Error("uncaught");
        if (death === "exit") process.exit(1);
        for (const hoard = []; ; ) if (death === "heap") hoard.push(new Array(1000).fill(hoard.length));
      },
      { handle: lock.handle, death, flags },
      { resourceLimits: { maxOldGenerationSizeMb: 16 } },
    );
    blockUntil(flags, 0);
    const blocking = await puppet(lock, { session: "b" }).waiting();
    const async = lock.acquire("b");
    raise(flags, 1);
    if (death === "terminate") victim.worker.terminate();

    expect((await async).abandoned).toBe(true);
    expect(await blocking.release()).toEqual({ abandoned: true });
  });

  test("does not end the hold of another in its session", async () => {
    const lock = new GroupMutex();
    const survivor = lock.acquireSync("a");
    await (await puppet(lock, { session: "a" }).holding()).worker.terminate();

    expect(survivor.abandoned).toBe(false);
    expect(await puppet(lock, { session: "b", timeout: 0 }).result).toEqual({ code: "ERR_LOCK_TIMEOUT" });
    expect(lock.tryAcquire("a")?.abandoned).toBe(true);
  });

  test("is noticed through an idle lease, and forgotten only by a live hold", async () => {
    const lock = new GroupMutex();
    const stale = lock.acquireSync("a");
    stale.release();
    await (await puppet(lock, { session: "a" }).holding()).worker.terminate();

    stale.markConsistent();
    expect([abandonedNow(lock, "a"), abandonedNow(lock, "a"), abandonedNow(lock, "b")]).toEqual([true, true, true]);
    lock.runSync("b", (hold) => hold.markConsistent());
    expect(abandonedNow(lock, "b")).toBe(false);
    expect(await puppet(lock, { session: "a" }).release()).toEqual({ abandoned: false });
  });

  test.each([
    ["read", false],
    ["write", true],
  ])("on the %s side of an RwLock leaves abandoned %s", async (side, abandoned) => {
    const lock = new RwLock();
    await (await puppet(lock, { side }).holding()).worker.terminate();
    expect(abandonedNow(lock.write)).toBe(abandoned);
  });
});

test("a waiter that dies, or an idle thread, abandons nothing and delays nobody", async () => {
  const lock = new Mutex();
  const idle = await puppet(lock).holding();
  await idle.release();
  await idle.exited;
  const hold = lock.acquireSync();
  const first = await puppet(lock).waiting();
  const second = await puppet(lock).waiting();
  hold.release();
  await first.holding();
  const third = await puppet(lock).waiting();
  await second.worker.terminate();
  await first.release();
  expect(await third.release()).toEqual({ abandoned: false });
});

test("a death just before one of a contended passage's accesses blocks nobody", async () => {
  expect(await dieAtEachAccess(7)).toBeGreaterThan(3);
});

test("a death in the middle of a change to the table of keys loses no other thread's hold", async () => {
  expect(await dieInTheTable(19)).toBeGreaterThan(3);
});

test("random kills under contention keep exclusion, and hang nobody", async () => {
  expect(await killAtRandom({ kills: 15, seed: 1 })).toMatchObject({ conflicts: 0, unreported: 0 });
});

test("the same harness fails on a lock that does nothing", async () => {
  expect((await killAtRandom({ kills: 3, seed: 1, isFake: true })).conflicts).toBeGreaterThan(0);
});

test("workers pass through a lock of 8 slots", async () => {
  expect(await passThrough(24)).toBe(24);
});

test("a thread has one slot however many copies of the handle it gets", async () => {
  const lock = new Mutex({ maxThreads: 1 });
  for (let task = 0; task < 100; task++) Mutex.from(structuredClone(lock.handle)).acquireSync().release();
  const error = await inThread(({ Mutex }, { handle }) => Mutex.from(handle).acquire().catch(String), {
    handle: lock.handle,
  }).result;
  expect(error).toMatch(/All 1 slots.*watch/);
});

test("two threads may report the same death, the second after the slot was reused", async () => {
  const lock = new Mutex({ maxThreads: 1 });
  const victim = await puppet(lock).holding();
  const flags = sharedInts(1);
  const lateWatcher = inThread(
    ({ Mutex, blockUntil }, { handle, deadId, flags }) => {
      const listeners = [];
      Mutex.from(handle).watch({ threadId: deadId, once: (_, listener) => listeners.push(listener) });
      blockUntil(flags);
      return listeners.map((listener) => listener()).length;
    },
    { handle: lock.handle, deadId: victim.threadId, flags },
  );
  await victim.worker.terminate();
  const successor = await puppet(lock).holding();
  raise(flags);
  expect(await lateWatcher.result).toBe(1);
  expect(lock.inspect().holders.map(({ threadId }) => threadId)).toEqual([successor.threadId]);
});

test("watching adds one listener to a worker, however many locks do it", () => {
  const worker = Object.assign(new EventEmitter(), { threadId: 2 ** 20 });
  for (let count = 0; count < 50; count++) new Mutex().watch({ threads: [worker] });
  expect(worker.listenerCount("exit")).toBe(1);
  worker.emit("exit");
});

describe("in a process of its own", () => {
  const holdingWorker = `
    import { once } from "node:events";
    import { setTimeout as delay } from "node:timers/promises";
    import { Worker } from "node:worker_threads";
    const start = () => new Worker(\`
      const { parentPort } = require("node:worker_threads");
      parentPort.on("message", ({ handle, keep }) => {
        const hold = require("group-mutex").Mutex.from(handle).acquireSync();
        if (!keep) hold.release();
        parentPort.postMessage("entered");
      });\`, { eval: true, execArgv: [] });
    const ask = (worker, handle, keep = true) => (worker.postMessage({ handle, keep }), once(worker, "message"));
    const collect = async () => { for (let round = 0; round < 4; round++) { await delay(10); gc(); } };
  `;

  test("a worker older than the library needs watch", async () => {
    const printed = await runModule(`${holdingWorker}
      const workers = [start(), start()];
      await delay(1);
      const { Mutex } = await import("group-mutex");
      for (const [index, worker] of workers.entries()) {
        const lock = new Mutex();
        if (index === 1) lock.watch(worker);
        await ask(worker, lock.handle);
        await worker.terminate();
        console.log(await lock.run((hold) => hold.abandoned, { timeout: 20 }).catch((error) => /watch/.test(error.message) && error.code));
      }`);
    expect(printed).toBe("ERR_LOCK_TIMEOUT\ntrue\n");
  });

  test("a lock that its creator has dropped is still recovered", async () => {
    const printed = await runModule(
      `${holdingWorker}
      import { Mutex } from "group-mutex";
      const [victim, waiter] = [start(), start()];
      const copy = structuredClone(new Mutex().handle);
      await ask(victim, copy);
      for (let count = 0; count < 1000; count++) new Mutex().handle;
      await collect();
      const entered = ask(waiter, copy);
      await victim.terminate();
      console.log(await entered);
      await waiter.terminate();`,
      ["--expose-gc"],
    );
    expect(printed).toContain("entered");
  });

  test("100,000 short-lived locks leak no memory and no listeners", async () => {
    const printed = await runModule(
      `${holdingWorker}
      import { Mutex } from "group-mutex";
      const worker = start();
      async function churn(count) {
        for (let index = 0; index < count; index++) {
          const lock = new Mutex();
          lock.watch(worker);
          await Mutex.from(lock.handle).run(() => {});
          if (index % 500 === 0) await ask(worker, lock.handle, false);
        }
        await collect();
        const { heapUsed, arrayBuffers } = process.memoryUsage();
        return { bytes: heapUsed + arrayBuffers, listeners: worker.listenerCount("exit") + process.listenerCount("worker") };
      }
      console.log(JSON.stringify([await churn(2000), await churn(100_000)]));
      await worker.terminate();`,
      ["--expose-gc"],
    );
    const [before, after] = JSON.parse(printed);
    expect(after.listeners).toBe(before.listeners);
    // Room for the locks that the worker still remembers, and not for 15 bytes of each of the rest.
    expect(after.bytes - before.bytes).toBeLessThan(3_000_000);
  });
});
