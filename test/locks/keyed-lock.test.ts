import { threadId } from "node:worker_threads";
import { EXCLUSIVE, KeyedLock } from "group-mutex";
import { describe, expect, test } from "vitest";
import { memoryOf } from "../../dist/internal.js";
import { heapGrowthOver } from "../support/many-keys.js";
import { puppet } from "../support/puppet.js";
import { countAccesses, delay, interceptAtomics, raise, sharedInts } from "../support/shared.js";
import { eventually, inThread, inThreads, isPending } from "../support/threads.js";

const withCode = (code) => expect.objectContaining({ code });
const isFree = (lock, keys, options) => {
  const hold = lock.tryAcquire(keys, options);
  hold?.release();
  return hold !== null;
};

test("different keys never conflict, and equal ones always do", async () => {
  const long = "x".repeat(255);
  const keys = [
    "",
    "__proto__",
    "constructor",
    0,
    "0",
    1,
    -1,
    2 ** 32 + 1,
    "\0",
    "\ud800",
    long,
    `${long}a`,
    `${long}b`,
  ];
  const lock = new KeyedLock({ maxKeys: keys.length });
  for (const key of keys) expect(lock.tryAcquire(key)).not.toBeNull();
  for (const key of [...keys, -0]) expect(lock.tryAcquire(key)).toBeNull();
  const { holders } = lock.inspect();
  expect(holders).toHaveLength(keys.length);
  expect(holders).toEqual(expect.arrayContaining(keys.map((key) => ({ threadId, key, session: EXCLUSIVE }))));
});

test("holders of one key share it if they name the same session", async () => {
  const lock = new KeyedLock({ maxKeys: 1 });
  await puppet(lock, { keys: "k", session: "read" }).holding();
  expect(["read", "other", EXCLUSIVE].map((session) => isFree(lock, "k", { session }))).toEqual([true, false, false]);
});

test("an array is taken all or nothing, and may repeat a key or be empty", async () => {
  const lock = new KeyedLock();
  const holder = await puppet(lock, { keys: "b" }).holding();
  expect(lock.tryAcquire(["a", "b"])).toBeNull();
  await expect(lock.acquire(["a", "b"], { timeout: 5 })).rejects.toThrow(`thread ${holder.threadId} for key "b"`);
  expect(() => lock.acquireSync(["a", "b"], { timeout: 5 })).toThrow(withCode("ERR_LOCK_TIMEOUT"));
  expect([isFree(lock, "a"), isFree(lock, ["a", "a"]), isFree(lock, [])]).toEqual([true, true, true]);
  await holder.release();
  expect(await lock.run(["b", "a"], () => [isFree(lock, "a"), isFree(lock, "b")])).toEqual([false, false]);
});

test("requests for one key are served in order, and hold up no other key", async () => {
  const lock = new KeyedLock();
  const order = [];
  const first = lock.acquireSync("a");
  const waiting = [1, 2, 3].map((id) => lock.run("a", () => order.push(id)));
  await lock.run("b", () => order.push("b"));
  expect(lock.inspect().waiters).toHaveLength(3);
  first.release();
  await Promise.all(waiting);
  expect(order).toEqual(["b", 1, 2, 3]);
  expect(lock.inspect()).toEqual({ holders: [], waiters: [] });
});

test.each([512, 3])(
  "transfers between accounts, in every order and way, lose nothing (maxKeys %i)",
  async (maxKeys) => {
    const balances = sharedInts(5).fill(100);
    const { handle } = new KeyedLock({ maxKeys });
    const transfer = async ({ KeyedLock, seeded, block }, { handle, balances, index }) => {
      const [lock, random] = [KeyedLock.from(handle), seeded(index)];
      const once = (method, options) => {
        const [from, to] = [0, 1].map(() => Math.floor(random() * balances.length));
        const move = () => {
          const left = balances[from] - 1;
          if (random() < 0.05) block(0.05);
          balances[from] = left;
          balances[to]++;
        };
        return lock[method]([from, to], move, options);
      };
      for (let round = 0; round < 300; round++) {
        once("runSync");
        await Promise.all([once("run"), once("run"), once("run", { timeout: random() }).catch(() => {})]);
      }
    };
    await inThreads(4, transfer, { handle, balances });
    expect(balances.reduce((sum, each) => sum + each)).toBe(500);
  },
);

describe("room", () => {
  test("is waited for, and a request that could never fit is refused", async () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    const holder = await puppet(lock, { keys: ["a", "b"] }).holding();
    expect(lock.tryAcquire("c")).toBeNull();
    await expect(lock.acquire("c", { timeout: 1 })).rejects.toThrow("maxKeys");
    await expect(lock.acquire(["x", "y", "z"])).rejects.toThrow(/3 keys can never fit/);
    const waiting = lock.acquire(["c", "d"]);
    expect(await isPending(waiting)).toBe(true);
    await holder.release();
    await waiting;
  });

  test("that abandoned keys have taken is an error that says how to get it back", async () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    const holder = await puppet(lock, { keys: ["a", "b"] }).holding();
    const waiting = lock.acquire("c").catch((error) => error);
    await holder.worker.terminate();
    expect(await waiting).toEqual(withCode("ERR_LOCK_TOO_MANY_KEYS"));
    expect(() => lock.acquireSync("c")).toThrow("inspect().abandoned");
    for (const key of lock.inspect().abandoned) lock.runSync(key, (hold) => hold.markConsistent());
    expect(isFree(lock, ["c", "d"])).toBe(true);
  });
});

test("abandoned is kept for each key, however many others pass through", async () => {
  const lock = new KeyedLock({ maxKeys: 4 });
  const survivor = await puppet(lock, { keys: "alive" }).holding();
  await (await puppet(lock, { keys: "dead" }).holding()).worker.terminate();
  const abandoned = (keys) => lock.runSync(keys, (hold) => hold.abandoned);
  expect(Array.from({ length: 50 }, (_, key) => abandoned(key))).not.toContain(true);
  expect([abandoned("dead"), abandoned([1, "dead"]), abandoned(1), isFree(lock, "alive")]).toEqual([
    true,
    true,
    false,
    false,
  ]);
  lock.runSync([1, "dead"], (hold) => hold.markConsistent());
  expect(abandoned("dead")).toBe(false);
  expect(await survivor.release()).toEqual({ abandoned: false });
});

describe("a blocking call", () => {
  test("that only its own thread could unblock throws", () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    lock.acquireSync(["a", "b"], { session: 1 });
    for (const call of [() => lock.acquireSync("a"), () => lock.acquireSync("c")])
      expect(call).toThrow(withCode("ERR_LOCK_DEADLOCK"));
  });

  test("throws if the room is taken by requests that are waiting for its own thread", async () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    lock.acquireSync("a");
    await puppet(lock, { keys: ["a", "b"] }).waiting();
    expect(() => lock.acquireSync("c", { timeout: 10_000 })).toThrow(withCode("ERR_LOCK_DEADLOCK"));
  });

  test("does not wait behind a request that is waiting for its own thread", async () => {
    const lock = new KeyedLock();
    lock.acquireSync("a", { session: 1 });
    await puppet(lock, { keys: ["a", "b"] }).waiting();
    await delay(20);
    for (const key of ["a", "b"])
      expect(lock.runSync(key, () => "entered", { session: 1, timeout: 10_000 })).toBe("entered");
  });

  test("gets room that its own thread's async requests were taking up", async () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    const holder = await puppet(lock, { keys: "a" }).holding();
    const waiting = lock.run(["a", "b"], () => "served");
    expect(lock.runSync("c", () => "entered", { timeout: 10_000 })).toBe("entered");
    await holder.release();
    expect(await waiting).toBe("served");
  });
});

test("a request that stalls while it defers to a stalled one is passed too", async () => {
  const lock = new KeyedLock();
  const flags = sharedInts(3);
  const [STALL_FIRST, STALL_SECOND, END] = [0, 1, 2];
  const stallWhileWaiting = async (tools, { handle, flags, signal, end }) => {
    const passage = tools.KeyedLock.from(handle).run("a", () => {});
    while (Atomics.load(flags, signal) === 0) await tools.delay(1);
    tools.blockUntil(flags, end);
    await passage;
  };
  const hold = lock.acquireSync("a");
  const threads = [];
  for (const signal of [STALL_FIRST, STALL_SECOND]) {
    threads.push(inThread(stallWhileWaiting, { handle: lock.handle, flags, signal, end: END }));
    await eventually(() => lock.inspect().waiters.length === threads.length);
  }
  // Both become due. The second is woken by the release, defers to the first, and only then stalls.
  await delay(100);
  raise(flags, STALL_FIRST);
  await delay(20);
  hold.release();
  await delay(10);
  raise(flags, STALL_SECOND);
  await delay(10);
  try {
    expect(lock.runSync("a", () => "passed", { timeout: 10_000 })).toBe("passed");
  } finally {
    raise(flags, END);
    await Promise.all(threads.map(({ result }) => result));
  }
});

describe("a key that nobody else wants", () => {
  test("takes a few accesses, however many keys pass through or are held at once", () => {
    const lock = new KeyedLock();
    const holdThree = (first) => {
      for (const hold of [0, 1, 2].map((offset) => lock.acquireSync(first + offset))) hold.release();
    };
    holdThree(0);
    const costs = Array.from({ length: 1000 }, (_, round) => countAccesses(() => holdThree(3 * round)) / 3);
    expect(costs.sort((one, other) => one - other)[900]).toBeLessThan(12);
  });

  test("is as cheap again after it has been fought over", async () => {
    const lock = new KeyedLock();
    const cost = () => lock.runSync("a", () => true) && countAccesses(() => lock.runSync("a", () => {}));
    const before = cost();
    await Promise.all([lock.run("a", () => delay(1)), lock.run("a", () => {}), lock.run(["a", "b"], () => {})]);
    await delay(1);
    // One passage finds that nobody waits any more, and the next reopens the bucket.
    lock.runSync("a", () => {});
    expect(cost()).toBe(before);
  });

  test("counts against maxKeys only while it is held", () => {
    const lock = new KeyedLock({ maxKeys: 2 });
    const [a, b] = ["a", "b"].map((key) => lock.acquireSync(key));
    expect(isFree(lock, "c")).toBe(false);
    expect(lock.inspect().holders.map(({ key }) => key)).toEqual(["a", "b"]);
    a.release();
    b.release();
    expect(lock.inspect()).toEqual({ holders: [], waiters: [] });
    expect(isFree(lock, ["c", "d"])).toBe(true);
  });
});

describe("many keys", () => {
  test("at once cost a number of accesses linear in their number, with the default options", async () => {
    async function accessesFor(count) {
      const lock = new KeyedLock();
      let accesses = 0;
      const restore = interceptAtomics(() => accesses++);
      const results = await Promise.all(
        Array.from({ length: count }, (_, key) => lock.run(`key ${key}`, async () => key)),
      ).finally(restore);
      expect(results.at(-1)).toBe(count - 1);
      return accesses;
    }
    expect(await accessesFor(100_000)).toBeLessThan(11 * (await accessesFor(10_000)));
  });

  test("leave memory flat, and an idle lock takes at most 1 MiB", async () => {
    expect(new KeyedLock().handle.buffer.byteLength).toBeLessThan(0.85 * 2 ** 20);
    expect(await heapGrowthOver(200_000)).toBeLessThan(300_000);
  });

  test("that collide in one lock are spread out in the next", () => {
    const crowded = new KeyedLock();
    const { words, layout } = memoryOf(crowded);
    const colliding = [];
    for (let key = 0; colliding.length < 40; key++) {
      crowded.runSync(key, () => {});
      const row = (words[layout.cells.more.hand] || 513) - 1;
      if ((words[layout.cells.more.index.name(row)] & 1023) === 0) colliding.push(key);
    }
    const costIn = (lock) =>
      lock.acquireSync(colliding) && countAccesses(() => colliding.map((key) => lock.tryAcquire(key)));
    expect(costIn(new KeyedLock())).toBeLessThan(0.5 * costIn(crowded));
  });
});

test.each([
  [TypeError, "key", (lock) => lock.acquire()],
  [TypeError, "key", (lock) => lock.acquireSync([["a"]])],
  [TypeError, "key", (lock) => lock.tryAcquire(EXCLUSIVE)],
  [TypeError, "key is missing", (lock) => lock.run(() => {})],
  [RangeError, "key", (lock) => lock.acquire(["a", 1.5])],
  [RangeError, "key", (lock) => lock.acquire("x".repeat(257))],
  [TypeError, "session", (lock) => lock.acquire("a", { session: {} })],
  [RangeError, "maxKeys", () => new KeyedLock({ maxKeys: 0 })],
  [TypeError, "options", () => new KeyedLock(null)],
])("bad input %# is refused by name", async (type, name, misuse) => {
  const lock = new KeyedLock();
  const error = await (async () => misuse(lock))().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toContain(name);
  expect(isFree(lock, "a")).toBe(true);
});
