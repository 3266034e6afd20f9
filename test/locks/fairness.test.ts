import { GroupMutex, Mutex, RwLock } from "group-mutex";
import { describe, expect, test } from "vitest";
import { memoryOf } from "../../dist/internal.js";
import { DUE, LAST_TICKET, QUEUED, queued, ticketOf } from "../../src/algorithms/group/lease/word.js";
import { puppet } from "../support/puppet.js";
import { blockUntil, delay, raise, sharedInts } from "../support/shared.js";
import { eventually, inThread, isPending } from "../support/threads.js";

/** True once newcomers for `session` are turned away. */
const isClosedTo = (lock, session) => () => {
  const hold = lock.tryAcquire(session);
  hold?.release();
  return hold === null;
};

describe.each([
  ["blocking", false],
  ["async", true],
])("%s waiters", (_, async) => {
  test("get the lock by session, longest waiting first, each session together", async () => {
    const lock = new GroupMutex();
    const first = lock.acquireSync("a");
    const waiters = [];
    for (const session of ["b", "c", "b", "d", "c"]) waiters.push(await puppet(lock, { session, async }).waiting());
    const inside = () => waiters.flatMap((waiter, index) => (waiter.hasEntered() ? [index] : []));

    first.release();
    const served = [];
    for (const group of [[0, 2], [1, 4], [3]]) {
      await Promise.all(group.map((index) => waiters[index].holding()));
      served.push(...group);
      expect(inside()).toEqual(served.toSorted());
      await Promise.all(group.map((index) => waiters[index].release()));
    }
  });

  test("make newcomers queue after a turn, and delay nobody once they have timed out", async () => {
    const lock = new GroupMutex();
    const hold = lock.acquireSync("a");
    const rival = await puppet(lock, { session: "b", async, timeout: 1000 }).waiting();
    await eventually(isClosedTo(lock, "a"));

    const sameThread = lock.acquire("a");
    const otherThread = puppet(lock, { session: "a", async });
    expect(await isPending(sameThread)).toBe(true);
    expect(await rival.result).toEqual({ code: "ERR_LOCK_TIMEOUT" });
    // The first hold has lasted all along.
    (await sameThread).release();
    await otherThread.holding();
    hold.release();
  });

  test("begin a turn by entering an empty lock, and do not prolong one by joining its holders", async () => {
    const lock = new GroupMutex();
    const { words, layout } = memoryOf(lock);
    const turnStart = () => Atomics.load(words, layout.cells.turnStart);
    const hold = lock.acquireSync("a");
    const first = await puppet(lock, { session: "b", async }).waiting();
    hold.release();
    await first.holding();
    const stamp = turnStart();
    expect(stamp).not.toBe(0);

    const leaving = new AbortController();
    const rival = lock.acquire("c", { signal: leaving.signal }).catch(() => {});
    await eventually(() => Atomics.load(words, layout.cells.own.word(0)) & DUE);
    const second = await puppet(lock, { session: "b", async }).waiting();
    leaving.abort();
    await Promise.all([rival, second.holding()]);
    expect(turnStart()).toBe(stamp);
  });

  test("use no CPU and do not poll", async () => {
    const lock = new Mutex();
    const hold = lock.acquireSync();
    const sleeps = sharedInts(1);
    const waiters = [0, 1, 2].map(() =>
      inThread(
        async ({ Mutex, raise }, { handle, async, sleeps }) => {
          for (const name of ["wait", "waitAsync"]) {
            const original = Atomics[name];
            Atomics[name] = (...args) => raise(sleeps) && original(...args);
          }
          const lock = Mutex.from(handle);
          (async ? await lock.acquire() : lock.acquireSync()).release();
        },
        { handle: lock.handle, async, sleeps },
      ),
    );
    await eventually(() => lock.inspect().waiters.length === 3);
    await delay(500);
    const settled = sleeps[0];
    const before = process.cpuUsage();
    await delay(300);
    const { user, system } = process.cpuUsage(before);
    expect(settled).toBeGreaterThanOrEqual(3);
    expect(sleeps[0]).toBe(settled);
    expect((user + system) / 1000).toBeLessThan(100);
    hold.release();
    await Promise.all(waiters.map(({ result }) => result));
  });
});

test.each([
  ["another session", () => new GroupMutex()],
  ["readers", () => new RwLock()],
])("a request gets in against threads streaming %s", async (_, create) => {
  const lock = create();
  const flags = sharedInts(2);
  for (let count = 0; count < 3; count++) {
    inThread(
      (tools, { handle, flags }) => {
        const lock = tools[handle.kind].from(handle);
        tools.raise(flags, 0);
        // Their holds overlap, so the lock is never idle unless they are made to stop.
        const work = () => tools.block(0.3);
        for (;;) lock.read ? lock.read.runSync(work) : lock.runSync("stream", work);
      },
      { handle: lock.handle, flags },
    );
  }
  blockUntil(flags, 0, 3);
  for (let round = 0; round < 20; round++) {
    const hold = await (lock.write ? lock.write.acquire({ timeout: 20_000 }) : lock.acquire("x", { timeout: 20_000 }));
    expect(lock.inspect().holders).toHaveLength(1);
    hold.release();
    await delay(1);
  }
});

test("the order holds across the wrap of the tickets", async () => {
  const lock = new Mutex();
  const { words, layout } = memoryOf(lock);
  const hold = lock.acquireSync();
  const waiters = [await puppet(lock).waiting()];
  // Each waiter draws the ticket after the last, so moving the first one's moves them all.
  Atomics.or(words, layout.cells.own.word(1), queued(LAST_TICKET - 1, 0) & ~QUEUED);
  for (let count = 0; count < 3; count++) waiters.push(await puppet(lock).waiting());
  const tickets = [1, 2, 3, 4].map((slot) => ticketOf(Atomics.load(words, layout.cells.own.word(slot))));
  expect(tickets).toEqual([LAST_TICKET - 1, LAST_TICKET, 0, 1]);

  hold.release();
  for (const waiter of waiters) await (await waiter.holding()).release();
});

test("a request behind its own thread's hold keeps its place among other threads", async () => {
  const lock = new GroupMutex();
  const first = await lock.acquire("a");
  const second = lock.acquire("b");
  await delay(10);
  const sameAsFirst = await puppet(lock, { session: "a" }).waiting();
  const later = await puppet(lock, { session: "c" }).waiting();

  first.release();
  const hold = await second;
  expect([sameAsFirst.hasEntered(), later.hasEntered()]).toEqual([false, false]);
  hold.release();
  await (await sameAsFirst.holding()).release();
  await later.holding();
});

test("and gives that place up when it is aborted", async () => {
  const lock = new GroupMutex();
  await lock.acquire("a");
  const controller = new AbortController();
  const aborted = lock.acquire("b", { signal: controller.signal });
  await delay(10);
  const friend = await puppet(lock, { session: "a" }).waiting();
  controller.abort("enough");
  await expect(aborted).rejects.toBe("enough");
  await friend.holding();
});

test("a holder whose own request gave up starts no more holds against one that is due", async () => {
  const lock = new GroupMutex();
  const { words, layout } = memoryOf(lock);
  const isDue = (slot) => () => (Atomics.load(words, layout.cells.own.word(slot)) & DUE) !== 0;
  const first = await lock.acquire("a");
  const flags = sharedInts(2);
  const other = inThread(
    async ({ GroupMutex, blockUntil, delay, raise }, { handle, flags }) => {
      const lock = GroupMutex.from(handle);
      const hold = await lock.acquire("a");
      raise(flags, 0);
      blockUntil(flags, 1);
      const next = lock.run("c", () => "served");
      while (Atomics.load(flags, 1) < 2) await delay(1);
      hold.release();
      return await next;
    },
    { handle: lock.handle, flags },
  );
  blockUntil(flags, 0);
  const controller = new AbortController();
  const aborted = lock.acquire("b", { signal: controller.signal });
  await eventually(isDue(0));
  raise(flags, 1);
  await eventually(isDue(1));
  // It revokes leases just after it has become due.
  await delay(10);
  controller.abort("enough");
  await expect(aborted).rejects.toBe("enough");

  await eventually(() => !isDue(0)());
  expect(lock.tryAcquire("a")).toBeNull();
  raise(flags, 1);
  first.release();
  expect(await other.result).toBe("served");
});

describe("an async waiter whose thread is blocked", () => {
  test.each([false, true])("does not stall those behind it (async: %s), and is served later", async (async) => {
    const lock = new Mutex();
    const holder = await puppet(lock).holding();
    const flags = sharedInts(1);
    const stalled = inThread(
      async ({ Mutex, blockUntil }, { handle, flags }) => {
        const pending = Mutex.from(handle).run(() => "served");
        blockUntil(flags);
        return await pending;
      },
      { handle: lock.handle, flags },
    );
    await eventually(() => lock.inspect().waiters.length === 1);
    const behind = await puppet(lock, { async }).waiting();

    await holder.release();
    await behind.holding();
    raise(flags);
    await behind.release();
    expect(await stalled.result).toBe("served");
  });

  test("keeps no other thread out of the session that it and a blocking hold both ask for", async () => {
    const lock = new GroupMutex();
    const holder = await puppet(lock, { session: "held" }).holding();
    const flags = sharedInts(2);
    const friend = inThread(
      ({ GroupMutex, blockUntil, raise }, { handle, flags }) => {
        blockUntil(flags, 0);
        GroupMutex.from(handle).runSync("a", () => raise(flags, 1));
      },
      { handle: lock.handle, flags },
    );
    const pending = lock.run("a", () => "served");
    holder.release();
    const hasJoined = lock.runSync("a", () => {
      raise(flags, 0);
      return blockUntil(flags, 1, 1, 10_000);
    });
    expect([hasJoined, await pending]).toEqual([true, "served"]);
    await friend.result;
  });

  test.each(["a", "b"])("does not stall its own thread's blocking call for %s", async (session) => {
    const lock = new GroupMutex();
    const holder = await puppet(lock, { session: "held" }).holding();
    const order = [];
    const pending = lock.run("a", () => order.push("async"));
    holder.release();
    lock.runSync(session, () => order.push("blocking"));
    lock.runSync("c", () => order.push("blocking again"));
    await pending;
    expect(order).toEqual(["blocking", "blocking again", "async"]);
  });
});
