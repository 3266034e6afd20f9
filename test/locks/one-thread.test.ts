import { getEventListeners } from "node:events";
import { threadId } from "node:worker_threads";
import fc from "fast-check";
import { EXCLUSIVE, GroupMutex, KeyedLock, LockError, Mutex, RwLock } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { runModule } from "../support/process.js";
import { puppet } from "../support/puppet.js";
import { isPending } from "../support/threads.js";

const withCode = (code) => expect.objectContaining({ code });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("a hold", () => {
  test("released twice does not end somebody else's", () => {
    const lock = new Mutex();
    const first = lock.acquireSync();
    first.release();
    const second = lock.acquireSync();
    first.release();
    expect(lock.tryAcquire()).toBeNull();
    second.release();
    expect(lock.tryAcquire()).not.toBeNull();
  });

  test("ends with its `using` block", () => {
    const lock = new GroupMutex();
    {
      using _hold = lock.acquireSync("a");
      expect(lock.tryAcquire("b")).toBeNull();
    }
    expect(lock.tryAcquire("b")).not.toBeNull();
  });

  test("ends when the callback throws or rejects", async () => {
    const lock = new Mutex();
    const fail = () => {
      throw new Error("mine");
    };
    expect(() => lock.runSync(fail)).toThrow("mine");
    await expect(lock.run(async () => fail())).rejects.toThrow("mine");
    expect(lock.inspect()).toEqual({ holders: [], waiters: [] });
  });
});

describe("a blocking call", () => {
  test("that only its own thread could unblock throws", async () => {
    const [group, mutex, rw] = [new GroupMutex(), new Mutex(), new RwLock()];
    await group.acquire("a");
    mutex.acquireSync();
    rw.read.acquireSync();
    for (const call of [
      () => group.acquireSync("b"),
      () => group.acquireSync(EXCLUSIVE, { timeout: 10 }),
      () => GroupMutex.from(structuredClone(group.handle)).acquireSync("b"),
      () => mutex.acquireSync(),
      () => rw.write.acquireSync(),
    ]) {
      expect(call).toThrow(withCode("ERR_LOCK_DEADLOCK"));
    }
  });

  test("joins its thread's session at once, even when a rival is due", async () => {
    const lock = new GroupMutex();
    const outer = lock.acquireSync("a");
    const rival = await puppet(lock, { session: "b" }).waiting();
    const inner = lock.acquireSync("a", { timeout: 0 });
    outer.release();
    expect(lock.inspect().holders).toEqual([{ threadId, session: "a" }]);
    inner.release();
    await rival.holding();
  });
});

describe("sessions", () => {
  const sessions = [0, 7, -7, 2 ** 31, -(2 ** 32), Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER];
  const strings = ["", "7", "read", "a\0", "\ud800", "é😀", "abcde\u0100", "\xff".repeat(256), "\uffff".repeat(256)];

  test.each([...sessions, ...strings, EXCLUSIVE].map((session) => [session]))(
    "%# comes back from inspect",
    (session) => {
      const lock = new GroupMutex();
      lock.acquireSync(session);
      expect(lock.inspect()).toEqual({ holders: [{ threadId, session }], waiters: [] });
    },
  );

  test("0 and -0 are one, as === has it", async () => {
    const lock = new GroupMutex();
    await puppet(lock, { session: -0 }).holding();
    expect(lock.tryAcquire(0)).not.toBeNull();
  });

  test("that fill the same words, by ones, twos or fours, are different sessions and different keys", async () => {
    const alike = [
      0x6261,
      0x6261 - 2 ** 32,
      "ab",
      "ab\0",
      "ab\0\0",
      "ab\0\0\0\0\0\0",
      "\u6261",
      "\u6261\0",
      "\u6261\0\0\0",
    ];
    const [lock, keyed] = [new GroupMutex(), new KeyedLock()];
    await puppet(lock, { session: "ab" }).holding();
    const isLetIn = (name) => {
      using hold = lock.tryAcquire(name);
      return hold !== null;
    };
    expect(alike.filter(isLetIn)).toEqual(["ab"]);
    for (const name of alike) expect(keyed.tryAcquire(name)).not.toBeNull();
    expect(new Set(keyed.inspect().holders.map(({ key }) => key))).toEqual(new Set(alike));
  });

  test("with the same hash are still different", async () => {
    const { encodeSession } = await import("../../src/locks/calls/encoding.js");
    const seen = new Map();
    let index = 0;
    const name = () => `tenant-${String(index).padStart(8, "0")}`;
    for (; !seen.has(encodeSession(name()).key); index++) seen.set(encodeSession(name()).key, name());

    const lock = new GroupMutex();
    await puppet(lock, { session: name() }).holding();
    expect(lock.tryAcquire(seen.get(encodeSession(name()).key))).toBeNull();
    expect(lock.tryAcquire(name())).not.toBeNull();
  });

  test("never run out", () => {
    const lock = new GroupMutex({ maxThreads: 1 });
    for (let index = 0; index < 200_000; index++) lock.acquireSync(index % 2 ? index : `s${index}`).release();
    expect(lock.runSync("last", () => lock.inspect().holders)).toEqual([{ threadId, session: "last" }]);
  });
});

describe("async requests", () => {
  test("cost a number of shared accesses linear in their number", async () => {
    async function accessesFor(count) {
      const lock = new GroupMutex();
      let accesses = 0;
      const originals = ["load", "store", "compareExchange", "and", "or"].map((name) => [name, Atomics[name]]);
      for (const [name, original] of originals) Atomics[name] = (...args) => ++accesses && original(...args);
      const order = [];
      await Promise.all(Array.from({ length: count }, (_, index) => lock.run(index, () => order.push(index))));
      for (const [name, original] of originals) Atomics[name] = original;
      expect(order).toEqual(Array.from({ length: count }, (_, index) => index));
      return accesses;
    }
    expect(await accessesFor(50_000)).toBeLessThan(10.5 * (await accessesFor(5_000)));
  });

  test("share one listener on a signal, and remove it", async () => {
    const lock = new Mutex();
    const { signal } = new AbortController();
    const all = Array.from({ length: 100 }, () => lock.run(() => {}, { signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await Promise.all(all);
    expect(getEventListeners(signal, "abort")).toHaveLength(0);
  });

  test("time out with a message that names the holder", async () => {
    const lock = new GroupMutex();
    const holder = await puppet(lock, { session: "tenant\u001b[31m" }).holding();
    const start = performance.now();
    const error = await lock.acquire("b", { timeout: 20 }).catch((thrown) => thrown);
    expect(performance.now() - start).toBeGreaterThanOrEqual(20);
    expect(error).toBeInstanceOf(LockError);
    expect(error.code).toBe("ERR_LOCK_TIMEOUT");
    expect(error.message).toContain(`thread ${holder.threadId} for session "tenant\\u001b[31m"`);
    expect(error.message).toContain("watch");
    expect(lock.inspect().waiters).toEqual([]);
  });

  test("accept a timeout beyond a timer's range", async () => {
    const lock = new Mutex();
    const hold = lock.acquireSync();
    const pending = lock.acquire({ timeout: 2 ** 40 });
    expect(await isPending(pending)).toBe(true);
    hold.release();
    await pending;
  });

  test("keep their thread alive, and an idle lock does not", async () => {
    const printed = await runModule(`
      import { Worker } from "node:worker_threads";
      import { Mutex } from "group-mutex";
      const lock = new Mutex();
      const flag = new Int32Array(new SharedArrayBuffer(4));
      const code = \`
        const { workerData: { handle, flag } } = require("node:worker_threads");
        require("group-mutex").Mutex.from(handle).runSync(() => {
          Atomics.store(flag, 0, 1);
          Atomics.notify(flag, 0);
          Atomics.wait(flag, 0, 1, 300);
        });\`;
      new Worker(code, { eval: true, execArgv: [], workerData: { handle: lock.handle, flag } }).unref();
      Atomics.wait(flag, 0, 0);
      lock.run(() => console.log("entered"), { timeout: 1e9 });
    `);
    expect(printed).toBe("entered\n");
  });

  test("follow a model through any sequence of acquire, release, abort and timeout", async () => {
    const session = fc.constantFrom("a", "b", 1, EXCLUSIVE);
    const step = fc.oneof(
      {
        weight: 3,
        arbitrary: fc.record({ do: fc.constant("acquire"), session, timeout: fc.constantFrom(undefined, 0, 5, 15) }),
      },
      fc.record({ do: fc.constantFrom("try", "block"), session }),
      { weight: 3, arbitrary: fc.record({ do: fc.constantFrom("release", "release", "abort"), pick: fc.nat() }) },
      fc.record({ do: fc.constant("tick") }),
    );
    vi.useFakeTimers();
    await fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 40, size: "max" }), followModel), {
      seed: 1,
      numRuns: 300,
    });
  });
});

/** The model: the oldest waiter enters when it can, and brings its session. Newcomers queue behind any waiter. */
async function followModel(steps) {
  const lock = new GroupMutex();
  const requests = [];
  const where = (state) => requests.filter((request) => request.expected === state);
  const fits = (session) => where("held").every((held) => held.session === session && session !== EXCLUSIVE);
  const isOpen = (session) => fits(session) && where("waiting").length === 0;
  let now = 0;

  function admit() {
    const [oldest] = where("waiting");
    if (!oldest || !fits(oldest.session)) return;
    for (const request of where("waiting")) {
      if (request.session === oldest.session && fits(request.session)) request.expected = "held";
    }
  }

  for (const { do: action, session, timeout, pick } of steps) {
    if (action === "acquire") {
      const expected = isOpen(session) ? "held" : timeout === 0 ? "failed" : "waiting";
      const request = {
        session,
        expected,
        actual: "waiting",
        deadline: now + timeout,
        controller: new AbortController(),
      };
      requests.push(request);
      lock.acquire(session, { timeout, signal: request.controller.signal }).then(
        (hold) => Object.assign(request, { hold, actual: "held" }),
        () => Object.assign(request, { actual: "failed" }),
      );
    } else if (action === "try") {
      const expected = isOpen(session) ? "held" : "failed";
      const hold = lock.tryAcquire(session);
      requests.push({ session, expected, hold, actual: hold ? "held" : "failed" });
    } else if (action === "block") {
      if (!fits(session)) expect(() => lock.acquireSync(session)).toThrow(withCode("ERR_LOCK_DEADLOCK"));
      else requests.push({ session, expected: "held", actual: "held", hold: lock.acquireSync(session) });
    } else if (action === "tick") {
      now += 10;
      const due = where("waiting").filter(({ deadline }) => deadline <= now);
      for (const request of due.sort((one, other) => one.deadline - other.deadline)) {
        if (request.expected === "waiting") request.expected = "failed";
        admit();
      }
      await vi.advanceTimersByTimeAsync(10);
    } else {
      const candidates = where(action === "release" ? "held" : "waiting");
      const request = candidates[pick % candidates.length];
      if (request === undefined) continue;
      request.expected = action === "release" ? "released" : "failed";
      if (action === "release") request.actual = "released";
      action === "release" ? request.hold.release() : request.controller.abort();
      admit();
    }
    await vi.advanceTimersByTimeAsync(0);
    expect(requests.map(({ actual }) => actual)).toEqual(requests.map(({ expected }) => expected));
  }
  lock.close();
  expect(vi.getTimerCount()).toBe(0);
}

describe("close", () => {
  test("rejects waiters and later calls, lets holds finish, and then frees the slot", async () => {
    const lock = new GroupMutex({ maxThreads: 1 });
    const twin = GroupMutex.from(lock.handle);
    const hold = lock.acquireSync("a");
    const pending = lock.acquire("b");
    lock.close();
    lock.close();

    await expect(pending).rejects.toEqual(withCode("ERR_LOCK_CLOSED"));
    await expect(twin.acquire("a")).rejects.toEqual(withCode("ERR_LOCK_CLOSED"));
    expect(() => lock.tryAcquire("a")).toThrow(withCode("ERR_LOCK_CLOSED"));
    expect(await puppet(lock, { session: "a" }).result).toEqual({ code: "ERR_LOCK_TOO_MANY_THREADS" });
    hold.release();
    await puppet(lock, { session: "b" }).holding();
  });

  test("is undone by from, for the new object only", () => {
    const lock = new Mutex();
    lock.acquireSync().release();
    lock.close();
    expect(Mutex.from(lock.handle).runSync(() => "open")).toBe("open");
    expect(() => lock.acquireSync()).toThrow(withCode("ERR_LOCK_CLOSED"));
  });

  test("withdraws a request from the shared queue", async () => {
    const lock = new Mutex();
    const holder = await puppet(lock).holding();
    const pending = lock.acquire();
    const behind = await puppet(lock).waiting();
    lock.close();
    await expect(pending).rejects.toEqual(withCode("ERR_LOCK_CLOSED"));
    await holder.release();
    await behind.holding();
  });
});

test("the ESM and CJS builds share one lock", async () => {
  const printed = await runModule(`
    import { createRequire } from "node:module";
    import * as esm from "group-mutex";
    const cjs = createRequire(process.cwd() + "/")("group-mutex");
    const lock = new esm.GroupMutex({ maxThreads: 1 });
    const twin = cjs.GroupMutex.from(structuredClone(lock.handle));
    const hold = lock.acquireSync(cjs.EXCLUSIVE);
    try { twin.acquireSync("b"); } catch (error) {
      console.log(esm.GroupMutex !== cjs.GroupMutex, error.code, error instanceof cjs.LockError, error instanceof esm.LockError);
    }
    const pending = twin.run("b", () => console.log("entered"));
    hold.release();
    await pending;
  `);
  expect(printed).toBe("true ERR_LOCK_DEADLOCK true true\nentered\n");
});
