import { algorithms, EXCLUSIVE, GroupMutex, Mutex, SessionQueue } from "group-mutex";
import { Piscina } from "piscina";
import Tinypool from "tinypool";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { HALF_WAY, LOADS } from "../support/prepare-task.js";
import { countAccesses, delay, sharedInts } from "../support/shared.js";
import { eventually, isPending } from "../support/threads.js";

const withCode = (code) => expect.objectContaining({ code });

/** What `fn` was given, or "ready" if it did not run. */
function previousIn(lock, session) {
  let seen = "ready";
  lock.runSync(session, (hold) =>
    hold.prepareSync((previous) => {
      seen = previous;
    }),
  );
  return seen;
}

function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, wait: () => opened };
}

test("the lock remembers what was prepared, whoever else holds it meanwhile", () => {
  const lock = new GroupMutex();
  const long = "x".repeat(256);
  const sessions = [0, 0, "0", long, long, -1, 2 ** 40, EXCLUSIVE, EXCLUSIVE, 2 ** 40];
  const seen = sessions.map((session) => lock.runSync("bystander", () => {}) ?? previousIn(lock, session));
  expect(seen).toEqual([undefined, "ready", 0, "0", "ready", long, -1, 2 ** 40, undefined, undefined]);
});

test.each(algorithms.filter(({ kind }) => kind === "group"))("it works with $name", async ({ name: algorithm }) => {
  const lock = new GroupMutex({ algorithm, maxThreads: 2, sessions: 2 });
  const load = vi.fn(() => delay(1));
  await Promise.all(
    [1, 1, 2, 2].map((session) => lock.run(session, (hold) => hold.prepare(load, { timeout: 30_000 }))),
  );
  expect(load.mock.calls).toEqual([[undefined], [1]]);
});

test("one caller runs fn while the others wait, and after a throw the next one does", async () => {
  const lock = new GroupMutex();
  previousIn(lock, "old");
  const calls = [];
  const load = async (previous) => {
    const isFirst = calls.push(previous) === 1;
    await delay(5);
    if (isFirst) throw new Error("no room");
  };
  const results = await Promise.allSettled([1, 2, 3].map(() => lock.run("new", ({ prepare }) => prepare(load))));
  expect(results.map(({ reason }) => reason?.message)).toEqual(["no room", undefined, undefined]);
  expect(calls).toEqual(["old", undefined]);
});

test("the lock stays in the session until fn has ended", async () => {
  const [lock, load] = [new GroupMutex(), gate()];
  const hold = lock.acquireSync("a");
  const preparing = hold.prepare(load.wait);
  hold.release();
  expect(lock.tryAcquire("b")).toBeNull();
  load.open();
  await preparing;
  expect(previousIn(lock, "b")).toBe("a");
});

test("options limit the wait and not fn, and a blocking call cannot wait for its own thread", async () => {
  const [lock, load, controller] = [new GroupMutex(), gate(), new AbortController()];
  const hold = lock.acquireSync("a");
  const fn = vi.fn();
  const first = hold.prepare(load.wait, { timeout: 1, signal: controller.signal });
  const aborted = hold.prepare(fn, controller);
  controller.abort("stop");
  await expect(aborted).rejects.toBe("stop");
  for (const timeout of [0, 5]) await expect(hold.prepare(fn, { timeout })).rejects.toThrow(/Thread \d+ is preparing/);
  expect(() => hold.prepareSync(fn)).toThrow(withCode("ERR_LOCK_DEADLOCK"));
  expect(await isPending(first)).toBe(true);

  load.open();
  await first;
  hold.release();
  expect(fn).not.toHaveBeenCalled();
  expect(lock.tryAcquire("b")).not.toBeNull();
});

test("work that prepareSync cannot wait for is refused, and still keeps others out until it ends", async () => {
  const [lock, load] = [new GroupMutex(), gate()];
  expect(() => lock.runSync("a", (hold) => hold.prepareSync(async () => {}))).toThrow("Use prepare instead");
  expect(() => lock.runSync("a", (hold) => hold.prepareSync(load.wait))).toThrow(TypeError);
  expect(lock.tryAcquire("b")).toBeNull();
  load.open();
  await lock.run("b", () => {});
  expect(previousIn(lock, "a")).toBeUndefined();
});

test("a released hold, or a missing fn, is an error, and only a GroupMutex prepares", async () => {
  const hold = new GroupMutex().acquireSync("a");
  await expect(hold.prepare()).rejects.toThrow("fn must be a function");
  hold.release();
  await expect(hold.prepare(() => {})).rejects.toThrow("released");
  expect(() => hold.prepareSync(() => {})).toThrow("released");
  expect(new Mutex().acquireSync().prepare).toBeUndefined();
});

test("a caller that finds it prepared pays one load, and one that never calls pays nothing", () => {
  const lock = new GroupMutex();
  previousIn(lock, 7);
  lock.runSync(7, () => {});
  expect(countAccesses(() => lock.runSync(7, () => {}))).toBe(2);
  expect(countAccesses(() => previousIn(lock, 7))).toBe(3);
});

describe.each([
  ["piscina", Piscina],
  ["tinypool", Tinypool],
])("on %s", (_, Pool) => {
  function start() {
    const filename = new URL("../support/prepare-task.js", import.meta.url).href;
    const pool = new Pool({ filename, minThreads: 3, maxThreads: 3 });
    onTestFinished(() => pool.destroy());
    const [lock, device] = [new GroupMutex(), sharedInts(3)];
    return { lock, device, ask: (task, options) => pool.run({ handle: lock.handle, device, ...task }, options) };
  }

  test("every answer is right, and behind a SessionQueue each tenant is loaded once", async () => {
    const { device, ask } = start();
    const tasks = Array.from({ length: 36 }, (_, index) => ({ tenant: 1 + (index % 4), blocking: index % 3 === 0 }));
    const queue = new SessionQueue({ concurrency: 3, turn: 60_000 });
    const queued = await Promise.all(tasks.map((task) => queue.run(task.tenant, () => ask(task))));
    expect(device[LOADS]).toBe(4);
    const unqueued = await Promise.all(tasks.map((task) => ask(task)));
    expect([...queued, ...unqueued].filter(({ isRight }) => !isRight)).toEqual([]);
  });

  test("after a task is aborted in the middle of its load, one that waited loads afresh", async () => {
    const { lock, device, ask } = start();
    await ask({ tenant: 1 });
    const controller = new AbortController();
    const aborted = ask({ tenant: 2, hangs: true }, { signal: controller.signal }).catch(({ name }) => name);
    await eventually(() => Atomics.load(device, HALF_WAY) !== 0);
    const waiting = [true, false].map((blocking) => ask({ tenant: 2, blocking }));
    await eventually(() => lock.inspect().holders.length === 3);
    controller.abort();

    expect(await aborted).toBe("AbortError");
    const results = await Promise.all(waiting);
    expect(results).toContainEqual({ isRight: true, previous: undefined });
    expect(results).toContainEqual({ isRight: true, previous: "did not load" });
  });
});
