import { algorithms, Condition, GroupMutex, KeyedLock, Mutex, Semaphore } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { puppet } from "../support/puppet.js";
import { block, blockUntil, delay, interceptAtomics, raise, sharedInts } from "../support/shared.js";
import { eventually, inThread, isPending } from "../support/threads.js";
import { oneAtATime, waysInto } from "../support/ways.js";

afterEach(() => vi.restoreAllMocks());

/** An async request, whose thread makes a blocking call every 2 ms until it is served. */
async function besideBlockingCalls(ways, options) {
  const served = ways.acquire({ timeout: 10_000 });
  const interrupt = () => {
    try {
      ways.runSync(() => {}, options);
    } catch (error) {
      if (error.code !== "ERR_LOCK_TIMEOUT") throw error;
    }
  };
  const timer = setInterval(interrupt, 2);
  return served.finally(() => clearInterval(timer));
}

describe.each(oneAtATime)("a free $kind, awaited by a thread that is busy,", ({ create }) => {
  test.each([
    ["tryAcquire", 120, (ways) => ways.tryAcquire()],
    ["a blocking call with timeout 0", 120, (ways) => ways.acquireSync({ timeout: 0 })],
    ["an async call with a short timeout", 120, (ways) => ways.acquire({ timeout: 5 })],
    ["an async call among its thread's tries", 0, (ways) => besideBlockingCalls(ways, { timeout: 0 })],
    ["an async call among its thread's short waits", 0, (ways) => besideBlockingCalls(ways, { timeout: 3 })],
  ])("goes to %s, and later to that thread", async (_, freeFor, enter) => {
    const [lock, flags] = [create(), sharedInts(2)];
    const ways = waysInto(lock);
    const hold = ways.acquireSync();
    const busy = inThread(
      async (tools, { handle, flags }) => {
        const pending = tools.waysInto(tools[handle.kind].from(handle)).run(() => "served");
        await tools.delay(20);
        tools.raise(flags, 0);
        tools.blockUntil(flags, 1);
        return await pending;
      },
      { handle: lock.handle, flags },
    );
    blockUntil(flags, 0);
    hold.release();
    block(freeFor);
    (await enter(ways)).release();
    raise(flags, 1);
    expect(await busy.result).toBe("served");
  });
});

describe.each([...oneAtATime, { kind: "bakery", create: () => new Mutex({ algorithm: "bakery", maxThreads: 3 }) }])(
  "an async request for a $kind that two workers keep busy is not starved by its own thread's",
  ({ kind, create }) => {
    const mayEnter = [
      ["short blocking waits", { timeout: 3 }],
      ["blocking passages", undefined],
    ];
    // A published queue has no way to give back a place that a blocking call has entered from.
    const calls = [["tries", { timeout: 0 }], ...(kind === "bakery" ? [] : mayEnter)];
    test.each(calls)("%s", async (_, options) => {
      const [lock, started] = [create(), sharedInts(1)];
      const stream = (tools, { handle, started }) => {
        const ways = tools.waysInto(tools[handle.kind].from(handle));
        for (tools.raise(started); ; ) ways.runSync(() => tools.block(15));
      };
      for (let count = 0; count < 2; count++) inThread(stream, { handle: lock.handle, started });
      blockUntil(started, 0, 2);
      await delay(20);

      expect((await besideBlockingCalls(waysInto(lock), options)).abandoned).toBe(false);
    });
  },
);

test.each(algorithms.filter(({ kind, abortable }) => kind === "group" && abortable))(
  "$name: a request for its own thread's session is woken when the rival gives up",
  async ({ name: algorithm }) => {
    const lock = new GroupMutex({ algorithm, maxThreads: 2, sessions: 2 });
    lock.acquireSync(1);
    const rival = await puppet(lock, { session: 2, timeout: 100 }).waiting();
    await delay(5);
    const again = lock.acquire(1, { timeout: 20_000 });
    expect(await rival.result).toEqual({ code: "ERR_LOCK_TIMEOUT" });
    await again;
  },
);

describe("without Atomics.waitAsync", () => {
  const withoutWaitAsync = async (act) => {
    const { waitAsync } = Atomics;
    Atomics.waitAsync = undefined;
    await act().finally(() => Object.assign(Atomics, { waitAsync }));
  };

  test.each([...oneAtATime, { kind: "mcs", create: () => new Mutex({ algorithm: "mcs" }) }])(
    "a $kind is awaited by naps",
    ({ create }) =>
      withoutWaitAsync(async () => {
        const lock = create();
        const holder = await puppet(lock, { keys: "key" }).holding();
        const pending = waysInto(lock).run(() => "served");
        expect(await isPending(pending)).toBe(true);
        await holder.release();
        expect(await pending).toBe("served");
      }),
  );

  test("so are a Condition and a preparation", () =>
    withoutWaitAsync(async () => {
      const [mutex, condition, hold] = [new Mutex(), new Condition(), new GroupMutex().acquireSync(1)];
      const notified = mutex.run((held) => condition.wait(held));
      const load = vi.fn(() => delay(5).then(() => condition.notifyOne()));
      await Promise.all([notified, hold.prepare(load), hold.prepare(load)]);
      expect(load).toHaveBeenCalledOnce();
    }));
});

describe.each(oneAtATime)("an error on the way into a $kind leaves no ticket and no hold", ({ create }) => {
  const failure = new Error("injected");
  const hostileSignal = { aborted: false, addEventListener: () => failure.missing() };
  const failing = (operation) => (ways, method) => {
    const restore = interceptAtomics((_, name) => {
      if (name === operation) throw failure;
    });
    return (async () => ways[method]())().finally(restore);
  };

  test.each([
    ["from Atomics.wait", "acquireSync", failing("wait")],
    ["from Atomics.waitAsync", "acquire", failing("waitAsync")],
    ["from the signal", "acquire", (ways) => ways.acquire({ signal: hostileSignal })],
    [
      "from setTimeout",
      "acquire",
      (ways) => {
        vi.spyOn(globalThis, "setTimeout").mockImplementationOnce(() => failure.missing());
        return ways.acquire({ timeout: 10_000 });
      },
    ],
  ])("%s", async (_, method, attempt) => {
    const lock = create();
    const holder = await puppet(lock, { keys: "key" }).holding();
    await expect(attempt(waysInto(lock), method)).rejects.toThrow(/injected|missing/);
    await delay(5);
    const next = puppet(lock, { keys: "key" });
    await holder.release();
    expect(await next.release()).toEqual({ abandoned: false });
    expect(waysInto(lock).tryAcquire()).not.toBeNull();
  });
});

test.each([
  ["KeyedLock", () => new KeyedLock()],
  ["Semaphore", () => new Semaphore(1)],
])("waiters for a %s sleep, and do not poll", async (_, create) => {
  const [lock, sleeps] = [create(), sharedInts(2)];
  const hold = waysInto(lock).acquireSync();
  const wait = async (tools, { handle, sleeps, method }) => {
    tools.interceptAtomics((words, name) => name.startsWith("wait") && words !== sleeps && sleeps[0]++);
    const ways = tools.waysInto(tools[handle.kind].from(handle));
    tools.raise(sleeps, 1);
    await ways[method](() => {});
  };
  const waiters = ["run", "runSync"].map((method) => inThread(wait, { handle: lock.handle, sleeps, method }));
  await eventually(() => sleeps[1] === 2);
  await delay(300);
  const settled = sleeps[0];
  await delay(200);
  expect([settled > 0, sleeps[0]]).toEqual([true, settled]);
  hold.release();
  await Promise.all(waiters.map(({ result }) => result));
});
