import { Worker } from "node:worker_threads";
import { Condition, GroupMutex, KeyedLock, Mutex, Semaphore } from "group-mutex";
import { describe, expect, onTestFinished, test } from "vitest";
import { runModule } from "../support/process.js";
import { puppet } from "../support/puppet.js";
import { blockUntil, sharedInts } from "../support/shared.js";
import { inThread } from "../support/threads.js";

const abandonedSoon = (lock) => lock.run((hold) => hold.abandoned, { timeout: 20_000 });

describe("a death is seen", () => {
  test.each([
    ["removeAllListeners()", (worker) => worker.removeAllListeners()],
    ['removeAllListeners("exit")', (worker) => worker.removeAllListeners("exit")],
  ])("after %s, by waiters that are asleep already", async (_, strip) => {
    const lock = new Mutex();
    const holder = await puppet(lock).holding();
    const waiter = await puppet(lock).waiting();
    strip(holder.worker);
    holder.worker.terminate();
    expect(await waiter.release()).toEqual({ abandoned: true });
  });

  test.each([
    [
      "a listener in front of ours throws",
      'process.on("uncaughtException", () => {}); worker.prependListener("exit", () => { throw 1; });',
      "",
    ],
    ["the process's listeners have been removed", "", "process.removeAllListeners();"],
  ])("when %s", async (_, afterStart, beforeStart) => {
    const printed = await runModule(`
      import { Worker } from "node:worker_threads";
      import { Mutex } from "group-mutex";
      const lock = new Mutex();
      ${beforeStart}
      const code = 'const t = require("node:worker_threads"); require("group-mutex").Mutex.from(t.workerData).acquireSync(); t.parentPort.postMessage(1); for (;;);';
      const worker = new Worker(code, { eval: true, execArgv: [], workerData: lock.handle });
      ${afterStart}
      await new Promise((resolve) => worker.once("message", resolve));
      worker.terminate();
      console.log(await lock.run((hold) => hold.abandoned, { timeout: 20_000 }));`);
    expect(printed).toBe("true\n");
  });

  test.each([true, false])(
    "for the worker of a terminated worker (which has loaded the library: %s)",
    async (loads) => {
      const [lock, flag] = [new Mutex(), sharedInts(1)];
      const inner = `const { handle, flag } = require("node:worker_threads").workerData;
      require("group-mutex").Mutex.from(handle).acquireSync();
      Atomics.store(flag, 0, 1); Atomics.notify(flag, 0);
      for (;;) Atomics.add(flag, 0, 1);`;
      const outer = `${loads ? 'require("group-mutex");' : ""} const { Worker, workerData } = require("node:worker_threads");
      new Worker(${JSON.stringify(inner)}, { eval: true, workerData });`;
      const start = (code) => new Worker(code, { eval: true, execArgv: [], workerData: { handle: lock.handle, flag } });
      const [parent, bystander] = [start(outer), start("setInterval(() => {}, 1000)")];
      onTestFinished(() => parent.terminate());
      blockUntil(flag);
      await bystander.terminate();
      expect(lock.tryAcquire()).toBeNull();

      parent.terminate();
      const hold = await lock.acquire({ timeout: 20_000 });
      const count = Atomics.load(flag, 0);
      expect([hold.abandoned, Atomics.wait(flag, 0, count, 30), Atomics.load(flag, 0)]).toEqual([
        true,
        "timed-out",
        count,
      ]);
    },
  );
});

describe("a death frees a lock", () => {
  const makeAndHold = ({ Mutex }) => {
    const lock = new Mutex();
    lock.acquireSync();
    setInterval(() => {}, 1000);
    return lock.handle;
  };

  test("that the dead worker made, however many others the survivor has attached since", async () => {
    const maker = inThread(makeAndHold);
    const lock = Mutex.from(await maker.result);
    expect(lock.tryAcquire()).toBeNull();
    for (let count = 0; count < 200; count++) Mutex.from(structuredClone(new Mutex().handle)).runSync(() => {});
    await maker.worker.terminate();
    expect(lock.tryAcquire()?.abandoned).toBe(true);
  });

  test("that is attached only after the death", async () => {
    const maker = inThread(makeAndHold);
    const handle = await maker.result;
    await maker.worker.terminate();
    expect(await abandonedSoon(Mutex.from(handle))).toBe(true);
  });

  test("that the watching thread has never attached, for a waiter that is asleep", async () => {
    const maker = inThread(makeAndHold);
    const flag = sharedInts(1);
    const waiter = inThread(
      ({ Mutex, raise }, { handle, flag }) => raise(flag) && Mutex.from(handle).runSync((hold) => hold.abandoned),
      { handle: await maker.result, flag },
    );
    blockUntil(flag);
    blockUntil(flag, 0, 2, 50);
    await maker.worker.terminate();
    expect(await waiter.result).toBe(true);
  });

  test.each([
    [
      "in the watching thread",
      "console.log(await Mutex.from(handle).run((hold) => hold.abandoned, { timeout: 20_000 }));",
    ],
    ["in a worker, though the watcher never attaches it", "console.log(await entered); await waiter.terminate();"],
  ])("that a worker older than the library made, %s", async (where, ending) => {
    const printed = await runModule(`
      import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      const start = (code, workerData) => new Worker(
        'const { parentPort, workerData } = require("node:worker_threads"), { Mutex } = require("group-mutex");' + code,
        { eval: true, execArgv: [], workerData });
      const maker = start("const lock = new Mutex(); lock.acquireSync(); parentPort.postMessage(lock.handle); for (;;);");
      const [handle] = await once(maker, "message");
      const { Mutex } = await import("group-mutex");
      new Mutex().watch(maker);
      const waiter = ${where.includes("worker")} && start("parentPort.postMessage(0); parentPort.postMessage(Mutex.from(workerData).acquireSync().abandoned);", handle);
      if (waiter) await once(waiter, "message");
      const entered = waiter && once(waiter, "message").then(([abandoned]) => abandoned);
      await new Promise((resolve) => setTimeout(resolve, 50));
      await maker.terminate();
      ${ending}`);
    expect(printed).toBe("true\n");
  });
});

describe.each([
  ["GroupMutex", () => new GroupMutex(), { session: "a" }, (lock) => lock.acquireSync("a")],
  ["KeyedLock", () => new KeyedLock(), { keys: "k", session: "a" }, (lock) => lock.acquireSync("k", { session: "a" })],
  ["Semaphore", () => new Semaphore(5), {}, (lock) => lock.acquireSync()],
])("markConsistent on a %s", (_, create, request, take) => {
  test("does not erase a death that its hold was not told of", async () => {
    const lock = create();
    const early = take(lock);
    const victims = [await puppet(lock, request).holding(), await puppet(lock, request).holding()];
    await victims[0].worker.terminate();
    const repairing = take(lock);
    await victims[1].worker.terminate();
    for (const hold of [early, repairing]) hold.markConsistent();

    const next = take(lock);
    expect([early.abandoned, repairing.abandoned, next.abandoned]).toEqual([false, true, true]);
    next.markConsistent();
    expect(take(lock).abandoned).toBe(false);
  });
});

test("workers that never close them pass through a KeyedLock, a Semaphore and a Condition of one slot", async () => {
  const options = { maxThreads: 1 };
  const handles = [new KeyedLock(options), new Semaphore(1, options), new Condition(options)].map(
    ({ handle }) => handle,
  );
  const visit = async (tools, { handles }) => {
    const [keyed, semaphore, condition] = handles.map((handle) => tools[handle.kind].from(handle));
    for (const hold of [keyed.acquireSync(1), semaphore.acquireSync()]) hold.markConsistent();
    return await condition.wait(new tools.Mutex().acquireSync(), { timeout: 0 }).catch(({ code }) => code);
  };
  for (let round = 0; round < 3; round++) {
    const { result, exited } = inThread(visit, { handles });
    expect(await result).toBe("ERR_LOCK_TIMEOUT");
    await exited;
  }
});
