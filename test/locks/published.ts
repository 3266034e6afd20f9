// The tests of the published algorithms that start many workers.
import { algorithms, GroupMutex, Mutex } from "group-mutex";
import { expect, test } from "vitest";
import { ALL_WAYS, hammer, SURE_WAYS } from "../support/hammer.js";
import { puppet } from "../support/puppet.js";
import { delay } from "../support/shared.js";

export const published = algorithms.filter(({ name }) => name !== "lease");

export function usageOf({ name: algorithm, kind, needsSessions, maxSessions }) {
  const isGroup = kind === "group";
  const sessions = needsSessions ? 3 : undefined;
  const highest = sessions ?? maxSessions;
  const create = (maxThreads) => new (isGroup ? GroupMutex : Mutex)({ algorithm, maxThreads, sessions });
  const asking = (session) => (isGroup ? [session] : []);
  return { isGroup, highest, create, asking };
}

export function testExclusion(entry, threads) {
  const { isGroup, highest, create } = usageOf(entry);
  test("excludes, with blocking and async callers on more threads than cores", async () => {
    const { conflicts, entries } = await hammer(create(threads), {
      threads,
      passages: 100,
      sessions: isGroup ? [1, highest] : [null],
      ways: entry.abortable ? ALL_WAYS : SURE_WAYS,
    });
    expect(conflicts).toBe(0);
    expect(Math.min(...entries)).toBeGreaterThan(30);
  });
}

export function testWaiting(entry) {
  const { isGroup, create, asking } = usageOf(entry);
  test("lets waiters sleep, and tells them when the holder has died", async () => {
    const lock = create(4);
    const holder = await puppet(lock, { session: 1 }).holding();
    const blocking = await puppet(lock, { session: 2 }).waiting();
    const async = lock.acquire(...asking(2)).catch((error) => error);

    await delay(30);
    const before = process.cpuUsage();
    await delay(120);
    const { user, system } = process.cpuUsage(before);
    // One spinning waiter would use all 120 ms.
    expect((user + system) / 1000).toBeLessThan(60);

    await holder.worker.terminate();
    expect(await blocking.result).toEqual({ code: "ERR_LOCK_BROKEN" });
    expect(await async).toMatchObject({ code: "ERR_LOCK_BROKEN" });
    expect(() => lock.acquireSync(...asking(1))).toThrow(`Thread ${holder.threadId} died`);
  });

  test.runIf(isGroup)("serves a Mutex", async () => {
    const lock = new Mutex({ algorithm: entry.name, maxThreads: 2 });
    expect((await hammer(lock, { threads: 2, passages: 100, ways: SURE_WAYS })).conflicts).toBe(0);
  });
}
