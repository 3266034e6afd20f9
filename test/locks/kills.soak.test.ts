import { Mutex } from "group-mutex";
import { expect, test } from "vitest";
import { dieAtEachAccess, dieInTheTable, killAtRandom, passThrough } from "../support/kills.js";
import { heapGrowthOver } from "../support/many-keys.js";
import { puppet } from "../support/puppet.js";
import { delay } from "../support/shared.js";
import { eventually, inThread } from "../support/threads.js";

test("3,500 random kills under contention keep exclusion, and hang nobody", async () => {
  const tally = await killAtRandom({ kills: 3500, seed: 2 });
  console.log(`${tally.deathsInside} of the kills fell inside a critical section.`);
  expect(tally).toMatchObject({ conflicts: 0, unreported: 0 });
  expect(tally.deathsInside).toBeGreaterThan(0);
}, 3_600_000);

test("a death just before any one of a contended passage's accesses blocks nobody", async () => {
  expect(await dieAtEachAccess(1)).toBeGreaterThan(20);
});

test("a death at any access of a change to the table of keys, or of a Condition's wait, loses nothing", async () => {
  expect(await dieInTheTable(1)).toBeGreaterThan(50);
});

test("a KeyedLock's memory is flat after 10 million keys", async () => {
  expect(await heapGrowthOver(10_000_000)).toBeLessThan(300_000);
});

test("1,000 workers pass through a lock of 8 slots", async () => {
  expect(await passThrough(1000)).toBe(1000);
});

test.each(["blocking", "async"])("a %s waiter is granted the lock after its holder's exit", async (way) => {
  const lock = new Mutex();
  const microseconds = [];
  for (let round = 0; round < 200; round++) {
    const holder = await puppet(lock).holding();
    const waiter = inThread(
      ({ Mutex }, { handle, way }) =>
        Mutex.from(handle)[way === "async" ? "run" : "runSync"](() => process.hrtime.bigint()),
      { handle: lock.handle, way },
    );
    await eventually(() => lock.inspect().waiters.length === 1);
    await delay(5);
    let exitedAt = 0n;
    holder.worker.prependListener("exit", () => {
      exitedAt = process.hrtime.bigint();
    });
    await holder.worker.terminate();
    microseconds.push(Number((await waiter.result) - exitedAt) / 1000);
  }
  microseconds.sort((one, other) => one - other);
  const [median, p99, most] = [0.5, 0.99, 1].map((share) => microseconds[Math.ceil(share * 200) - 1].toFixed(0));
  console.log(`From exit to a ${way} grant: median ${median} µs, p99 ${p99} µs, maximum ${most} µs.`);
  // Nothing is reclaimed before the thread has stopped.
  expect(microseconds[0]).toBeGreaterThan(0);
});
