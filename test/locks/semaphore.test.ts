import { Semaphore } from "group-mutex";
import { describe, expect, test } from "vitest";
import { puppet } from "../support/puppet.js";
import { blockUntil, countAccesses, delay, sharedInts } from "../support/shared.js";
import { eventually, inThread, inThreads } from "../support/threads.js";

test("permits belong to a hold, and return once", async () => {
  const semaphore = new Semaphore(3);
  const [two, one] = [await semaphore.acquire({ permits: 2 }), semaphore.tryAcquire()];
  expect([semaphore.available, semaphore.tryAcquire()]).toEqual([0, null]);
  two.release();
  two.release();
  expect([semaphore.available, semaphore.tryAcquire({ permits: 3 })]).toEqual([2, null]);
  one.release();
  expect(semaphore.runSync(() => semaphore.available, { permits: 3 })).toBe(0);
});

test("threads fill it, and never overfill it", async () => {
  const cells = sharedInts(1);
  const use = async ({ Semaphore, seeded, block }, { handle, cells, index }) => {
    const [semaphore, random] = [Semaphore.from(handle), seeded(index)];
    let most = 0;
    const once = (method, timeout) => {
      const permits = 1 + Math.floor(random() * 2);
      const work = () => {
        most = Math.max(most, Atomics.add(cells, 0, permits) + permits);
        if (random() < 0.2) block(0.1);
        Atomics.sub(cells, 0, permits);
      };
      return semaphore[method](work, { permits, timeout });
    };
    for (let round = 0; round < 300; round++) {
      once("runSync");
      await Promise.all([once("run"), once("run", random()).catch(() => {})]);
    }
    return most;
  };
  expect(Math.max(...(await inThreads(4, use, { handle: new Semaphore(3).handle, cells })))).toBe(3);
});

test.each(["acquire", "acquireSync"])("a large request is not starved by small ones (%s)", async (method) => {
  const semaphore = new Semaphore(4);
  const started = sharedInts(1);
  const stream = ({ Semaphore, raise, block }, { handle, started }) => {
    for (raise(started); ; ) Semaphore.from(handle).runSync(() => block(0.5));
  };
  for (let count = 0; count < 3; count++) inThread(stream, { handle: semaphore.handle, started });
  blockUntil(started, 0, 3);
  for (let round = 0; round < 10; round++) {
    const hold = await semaphore[method]({ permits: 4, timeout: 20_000 });
    expect(semaphore.available).toBe(0);
    hold.release();
    await delay(2);
  }
});

test("a dead thread's permits return, and the next hold is told", async () => {
  const semaphore = new Semaphore(3);
  const victim = await puppet(semaphore, { permits: 2 }).holding();
  await expect(semaphore.acquire({ permits: 2, timeout: 1 })).rejects.toThrow(
    `thread ${victim.threadId} with 2 permits`,
  );
  const waiting = semaphore.acquire({ permits: 3 });
  await victim.worker.terminate();
  const hold = await waiting;
  expect(hold.abandoned).toBe(true);
  hold.markConsistent();
  hold.release();
  expect([semaphore.available, semaphore.tryAcquire().abandoned]).toEqual([3, false]);
});

test("a blocking call throws if its own thread has the permits, and passes a request that is waiting for them", async () => {
  const semaphore = new Semaphore(3);
  semaphore.acquireSync({ permits: 2 });
  expect(() => semaphore.acquireSync({ permits: 2 })).toThrow(expect.objectContaining({ code: "ERR_LOCK_DEADLOCK" }));
  puppet(semaphore, { permits: 3 });
  await eventually(() => {
    const hold = semaphore.tryAcquire();
    hold?.release();
    return hold === null;
  });
  expect(semaphore.runSync(() => "entered", { timeout: 10_000 })).toBe("entered");
});

test.each([
  [TypeError, () => new Semaphore()],
  [RangeError, () => new Semaphore(0)],
  [RangeError, (semaphore) => semaphore.acquire({ permits: 3 })],
  [RangeError, (semaphore) => semaphore.tryAcquire({ permits: 0.5 })],
  [TypeError, (semaphore) => semaphore.acquireSync({ permits: "1" })],
])("bad permits %# are refused by name", async (type, misuse) => {
  const semaphore = new Semaphore(2);
  const error = await (async () => misuse(semaphore))().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toContain("permits");
  expect(semaphore.available).toBe(2);
});

describe("permits that a thread keeps between holds", () => {
  const passOnce = (semaphore) => semaphore.acquireSync().release();

  test("take four accesses, however many threads there are, and again after a wait", async () => {
    const semaphore = new Semaphore(3);
    const others = [await puppet(semaphore).holding(), await puppet(semaphore).holding()];
    const cost = () => countAccesses(() => passOnce(semaphore));
    passOnce(semaphore);
    expect(cost()).toBe(4);
    const all = semaphore.acquire({ permits: 3 });
    await Promise.all(others.map((other) => other.release()));
    (await all).release();
    // One passage finds that nobody waits any more, and the next keeps its permit.
    passOnce(semaphore);
    passOnce(semaphore);
    expect(cost()).toBe(4);
  });

  test("grow to as many as it has held at once", () => {
    const semaphore = new Semaphore(10);
    const holdAll = () => {
      for (const hold of [1, 2, 3].map((permits) => semaphore.acquireSync({ permits }))) hold.release();
    };
    holdAll();
    expect(countAccesses(holdAll)).toBe(3 * 4);
  });

  test.each([2 ** 15 - 2, 2 ** 15 - 1, 2 ** 15, 2 ** 16, 2 ** 31 - 4])("add up exactly, around %i", (permits) => {
    const semaphore = new Semaphore(permits + 3);
    for (let round = 0; round < 2; round++) {
      const holds = [permits, 1, 1, 1].map((permits) => semaphore.tryAcquire({ permits }));
      expect([semaphore.available, semaphore.tryAcquire()]).toEqual([0, null]);
      for (const hold of holds) hold.release();
      expect(semaphore.available).toBe(permits + 3);
    }
  });

  test("are available to others while their thread is blocked", () => {
    const semaphore = new Semaphore(2);
    const done = sharedInts(1);
    passOnce(semaphore);
    expect(semaphore.available).toBe(2);
    const takeAll = ({ Semaphore, raise }, { handle, done }) =>
      Semaphore.from(handle).tryAcquire({ permits: 2 }) && raise(done);
    inThread(takeAll, { handle: semaphore.handle, done });
    blockUntil(done, 0, 1);
    expect(semaphore.tryAcquire()).toBeNull();
  });

  test("count while they are held, for a timeout's message and for a deadlock", () => {
    const semaphore = new Semaphore(1);
    passOnce(semaphore);
    semaphore.acquireSync();
    expect(semaphore.available).toBe(0);
    expect(() => semaphore.acquireSync()).toThrow(expect.objectContaining({ code: "ERR_LOCK_DEADLOCK" }));
    return expect(semaphore.acquire({ timeout: 1 })).rejects.toThrow("(this one) with 1 permit");
  });

  test("tell of another thread's death, which leaves no damage if that thread held nothing", async () => {
    const semaphore = new Semaphore(3);
    const isTold = () => semaphore.runSync((hold) => hold.abandoned);
    passOnce(semaphore);
    const pass = ({ Semaphore }, { handle }) => Semaphore.from(handle).acquireSync().release();
    await inThread(pass, { handle: semaphore.handle }).exited;
    expect(isTold()).toBe(false);
    const victim = await puppet(semaphore).holding();
    await victim.worker.terminate();
    expect([isTold(), isTold(), semaphore.available]).toEqual([true, true, 3]);
  });
});
