import { EXCLUSIVE, GroupMutex, Mutex, RwLock } from "group-mutex";
import { describe, expect, test } from "vitest";
import { hammer, rendezvous, SURE_WAYS } from "../support/hammer.js";
import { puppet } from "../support/puppet.js";
import { sharedInts } from "../support/shared.js";
import { eventually, inThreads } from "../support/threads.js";
import { published, testExclusion, testWaiting, usageOf } from "./published.js";

describe.each(published)("$name", (entry) => {
  const { name: algorithm, abortable } = entry;
  const { isGroup, highest, create, asking } = usageOf(entry);

  testExclusion(entry, 3);
  // One of each way to wait, and to name a session. The deep suite has them all.
  if (["dh-fair", "bakery-gme-faa", "rooms", "mcs", "bakery", "yang-anderson"].includes(algorithm)) testWaiting(entry);

  test.each([1, 2, 3, 64, 1024])("serves one thread at maxThreads %i", async (maxThreads) => {
    const lock = create(maxThreads);
    expect(lock.runSync(...asking(1), () => lock.inspect().holders.length)).toBe(1);
    expect(await lock.run(...asking(highest), () => "done")).toBe("done");
    expect(lock.inspect()).toEqual({ holders: [], waiters: [] });
  });

  test.runIf(abortable)("backs out on a timeout, a signal or a try, and stays usable", async () => {
    const lock = create(3);
    const holder = await puppet(lock, { session: 1 }).holding();
    const timedOut = { code: "ERR_LOCK_TIMEOUT" };
    expect(lock.tryAcquire(...asking(2))).toBeNull();
    expect(() => lock.acquireSync(...asking(2), { timeout: 5 })).toThrow(expect.objectContaining(timedOut));
    await expect(lock.acquire(...asking(2), { timeout: 5 })).rejects.toMatchObject(timedOut);
    await expect(lock.acquire(...asking(2), { signal: AbortSignal.timeout(5) })).rejects.toHaveProperty(
      "name",
      "TimeoutError",
    );
    await holder.release();
    expect(lock.tryAcquire(...asking(2))).not.toBeNull();
  });

  test.runIf(!abortable)("refuses a timeout, a signal and a try", async () => {
    const lock = create(2);
    const unsupported = expect.objectContaining({ code: "ERR_LOCK_UNSUPPORTED" });
    expect(() => lock.tryAcquire(...asking(1))).toThrow(unsupported);
    expect(() => lock.acquireSync(...asking(1), { timeout: 5 })).toThrow(unsupported);
    await expect(lock.acquire(...asking(1), { signal: new AbortController().signal })).rejects.toEqual(unsupported);
  });

  // A latecomer to `rooms` waits for the next opening.
  test.runIf(isGroup && algorithm !== "rooms")("lets one session in together", async () => {
    expect(await rendezvous(create(3), { threads: 3, session: 2 })).toBe(3);
  });

  test.runIf(isGroup)("refuses a session outside its range", () => {
    const lock = create(2);
    for (const session of [0, -1, highest + 1, "1", EXCLUSIVE])
      expect(() => lock.acquireSync(session)).toThrow(RangeError);
  });
});

test("a published group lock serves an RwLock", async () => {
  const create = () => new RwLock({ algorithm: "dh-fair", maxThreads: 3 });
  const load = { threads: 3, passages: 200, sessions: ["read", null], ways: SURE_WAYS };
  expect((await hammer(create(), load)).conflicts).toBe(0);
  expect(await rendezvous(create(), { threads: 3 })).toBe(3);
});

test("rooms lets in together the threads that waited for it", async () => {
  const lock = new GroupMutex({ algorithm: "rooms", maxThreads: 3, sessions: 2 });
  const hold = lock.acquireSync(1);
  const [asked, inside] = [sharedInts(1), sharedInts(1)];
  const met = inThreads(
    2,
    (tools, { handle, asked, inside }) => {
      const meeting = tools.GroupMutex.from(handle).run(2, () => {
        tools.raise(inside);
        return tools.blockUntil(inside, 0, 2, 20_000);
      });
      tools.raise(asked);
      return meeting;
    },
    { handle: lock.handle, asked, inside },
  );
  await eventually(() => Atomics.load(asked, 0) === 2);
  hold.release();
  expect(await met).toEqual([true, true]);
});

// In `clh` the slot's next thread must find the node that the last one took over.
test.each(["yang-anderson", "clh"])("a death between passages of %s frees the slot", async (algorithm) => {
  const lock = new Mutex({ algorithm, maxThreads: 1 });
  for (let round = 0; round < 3; round++) {
    const worker = await puppet(lock).holding();
    expect(await worker.release()).toEqual({ abandoned: false });
    await worker.exited;
  }
  expect(lock.runSync(() => "free")).toBe("free");
});

test("a blocking call finishes an async request that cannot back out", async () => {
  const lock = new GroupMutex({ algorithm: "dh-two-session", maxThreads: 2 });
  const holder = await puppet(lock, { session: 1 }).holding();
  const order = [];
  const async = lock.run(2, () => order.push("async"));
  holder.release();
  lock.runSync(1, () => order.push("blocking"));
  await async;
  expect(order).toEqual(["blocking", "async"]);
});
