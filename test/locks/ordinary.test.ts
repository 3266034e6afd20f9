import { threadId } from "node:worker_threads";
import { GroupMutex, KeyedLock, Mutex, Semaphore, SessionQueue } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { runModule } from "../support/process.js";
import { puppet } from "../support/puppet.js";
import { blockUntil, delay, sharedInts } from "../support/shared.js";
import { inThread } from "../support/threads.js";
import { oneAtATime, waysInto } from "../support/ways.js";

const realNow = performance.now.bind(performance);

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe.each(oneAtATime)("$kind", ({ create }) => {
  test("a hold's methods work on their own, once, and can be spied on", async () => {
    const ways = waysInto(create());
    const { release, markConsistent } = ways.acquireSync();
    markConsistent();
    release();
    setTimeout(ways.acquireSync().release);
    release();
    expect(ways.tryAcquire()).toBeNull();
    const hold = await ways.acquire({ timeout: 20_000 });
    for (const method of ["markConsistent", "release"]) {
      const spy = vi.spyOn(hold, method);
      hold[method]();
      expect(spy).toHaveBeenCalledOnce();
    }
    ways.acquireSync()[Symbol.dispose].call(undefined);
    expect(ways.tryAcquire()).not.toBeNull();
  });

  test.each(["free", "held"])("fn never starts after its signal has aborted, on a lock that was %s", async (state) => {
    const [ways, controller, fn] = [waysInto(create()), new AbortController(), vi.fn()];
    const hold = state === "held" ? ways.acquireSync() : undefined;
    const aborted = ways.run(fn, { signal: controller.signal }).catch((reason) => reason);
    hold?.release();
    // By now the waiter has its hold, and has yet to run.
    if (hold) await null;
    controller.abort("stop");
    expect([await aborted, fn.mock.calls]).toEqual(["stop", []]);
    expect(ways.tryAcquire()).not.toBeNull();
  });

  test("a timeout behind the caller's own hold says so", async () => {
    const ways = waysInto(create());
    const { message } = await ways.run(() => ways.acquire({ timeout: 1 })).catch((error) => error);
    expect(message).toMatch(/this one.*not re-entrant/);
    expect(message).not.toContain("died");
  });

  test("under fake timers only the user's async timeout is fake", async () => {
    const lock = create();
    const ways = waysInto(lock);
    const holder = await puppet(lock, { keys: "key" }).holding();
    vi.useFakeTimers();
    const patient = ways.run(() => "served");
    expect(vi.getTimerCount()).toBe(0);

    const hasty = ways.acquire({ timeout: 60_000 }).catch(({ code }) => code);
    await vi.advanceTimersByTimeAsync(59_999);
    expect(vi.getTimerCount()).toBe(1);
    await vi.runAllTimersAsync();
    expect(await hasty).toBe("ERR_LOCK_TIMEOUT");

    const start = realNow();
    expect(() => ways.acquireSync({ timeout: 30 })).toThrow("Timed out");
    expect(realNow() - start).toBeGreaterThanOrEqual(30);
    holder.release();
    expect(await patient).toBe("served");
  });
});

test.each(["before", "after"])("with node:test's mocks enabled %s the library loads", async (when) => {
  const enable =
    'mock.timers.enable({ apis: ["setTimeout", "setInterval", "setImmediate", "Date"] }); performance.now = () => 0;';
  const printed = await runModule(
    `import { mock } from "node:test";
    import { Worker } from "node:worker_threads";
    ${when === "before" ? enable : ""}
    const { Mutex, SessionQueue } = await import("group-mutex");
    ${when === "after" ? enable : ""}
    const [lock, flag] = [new Mutex({ algorithm: "bakery", maxThreads: 2 }), new Int32Array(new SharedArrayBuffer(4))];
    const code = \`const [handle, flag] = require("node:worker_threads").workerData;
      require("group-mutex").Mutex.from(handle).runSync(() => [Atomics.store(flag, 0, 1), Atomics.notify(flag, 0), Atomics.wait(flag, 0, 1)]);\`;
    new Worker(code, { eval: true, execArgv: [], workerData: [lock.handle, flag] }).unref();
    Atomics.wait(flag, 0, 0);
    try { lock.acquireSync({ timeout: 20 }); } catch (error) { console.log(error.code); }
    const hasty = lock.acquire({ timeout: 1e6 }).catch((error) => error.code);
    mock.timers.tick(1e6);
    console.log(await hasty);
    const patient = lock.run(() => "served");
    mock.timers.runAll();
    Atomics.store(flag, 0, 2), Atomics.notify(flag, 0);
    console.log(await patient);
    const queue = new SessionQueue({ concurrency: 1, linger: 10 });
    console.log(...await Promise.all(["a", "b"].map((session) => queue.run(session, () => session))));`,
    ["--no-warnings"],
  );
  expect(printed).toBe("ERR_LOCK_TIMEOUT\nERR_LOCK_TIMEOUT\nserved\na b\n");
});

test("an option that looks like a slip draws one warning, and any other none", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  for (let round = 0; round < 2; round++) {
    const lock = new Mutex({ maxthreads: 2, algoritm: "x", name: "mine" });
    lock.runSync(() => {}, { timeOut: 5, singal: 1, abortSignal: 1, priority: 1, time: 1 });
    await new KeyedLock({ max_keys: 1 }).run(1, () => {}, { timeoutMs: 5, sessions: 1, label: 1 });
    new Semaphore(1).tryAcquire({ permit: 1 });
    new SessionQueue({ concurrency: 1, lingerMs: 1 });
  }
  expect(warn.mock.calls.map(([message]) => message.match(/"\w+"/g).join(" "))).toEqual([
    '"maxthreads" "maxThreads"',
    '"algoritm" "algorithm"',
    '"timeOut" "timeout"',
    '"singal" "signal"',
    '"abortSignal" "signal"',
    '"max_keys" "maxKeys"',
    '"timeoutMs" "timeout"',
    '"sessions" "session"',
    '"permit" "permits"',
    '"lingerMs" "linger"',
  ]);
});

test("a GroupMutex says when the session is missing", async () => {
  const lock = new GroupMutex();
  await expect(lock.run(() => {})).rejects.toThrow("The session is missing");
  expect(() => lock.runSync(() => {}, { timeout: 5 })).toThrow("The session is missing");
});

test.each([true, false])("inspect counts another thread's waiters (its first request is in: %s)", async (isFree) => {
  const [lock, flag] = [new Mutex(), sharedInts(1)];
  const own = isFree ? [] : [lock.acquireSync()];
  const worker = inThread(
    ({ Mutex, raise }, { handle, flag }) => {
      for (let count = 0; count < 50; count++) Mutex.from(handle).acquire();
      raise(flag);
    },
    { handle: lock.handle, flag },
  );
  blockUntil(flag);
  await delay(5);
  const { holders, waiters } = lock.inspect();
  expect([...holders, ...waiters].map((user) => [user.threadId, user.waiting])).toEqual([
    ...own.map(() => [threadId, undefined]),
    [worker.threadId, isFree ? 49 : 50],
  ]);
});
