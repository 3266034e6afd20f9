import { GroupMutex } from "group-mutex";
import { Piscina } from "piscina";
import Tinypool from "tinypool";
import { describe, expect, onTestFinished, test } from "vitest";
import { delay, sharedInts } from "../support/shared.js";
import { eventually } from "../support/threads.js";

const filename = new URL("../support/pool-task.js", import.meta.url).href;

function startPool(Pool, options) {
  const pool = new Pool({ filename, minThreads: 3, maxThreads: 3, ...options });
  onTestFinished(() => pool.destroy());
  return pool;
}

async function conflictsIn(pool, { handle }, tasks, blocking = () => false) {
  const judge = sharedInts(5);
  await Promise.all(
    Array.from({ length: tasks }, (_, index) =>
      pool.run({ handle, judge, session: 2 + (index % 3), blocking: blocking(index) }),
    ),
  );
  return judge[0];
}

async function abortHolder(pool, lock) {
  const { handle } = lock;
  const stuck = sharedInts(1);
  const controller = new AbortController();
  const aborted = pool.run({ handle, session: 2, stuck }, { signal: controller.signal }).catch((error) => error.name);
  await eventually(() => Atomics.load(stuck, 0) !== 0);
  const inPool = pool.run({ handle, session: 3, judge: sharedInts(4), blocking: true });
  await eventually(() => lock.inspect().waiters.length === 1);
  const here = lock.run(4, async (hold) => {
    const writes = Atomics.load(stuck, 0);
    await delay(30);
    return { abandoned: hold.abandoned, lateWrites: Atomics.load(stuck, 0) - writes };
  });
  controller.abort();
  return { aborted: await aborted, inPool: await inPool, here: await here };
}

const recovered = { aborted: "AbortError", inPool: true, here: { abandoned: true, lateWrites: 0 } };

describe.each(["sync", "async", "disabled"])("piscina with atomics: %s", (atomics) => {
  test("keeps sessions apart, with blocking and async tasks", async () => {
    expect(await conflictsIn(startPool(Piscina, { atomics }), new GroupMutex(), 90, (index) => index % 2)).toBe(0);
  });

  test("keeps them apart with several tasks in each worker", async () => {
    const pool = startPool(Piscina, { atomics, concurrentTasksPerWorker: 8 });
    expect(await conflictsIn(pool, new GroupMutex(), 200)).toBe(0);
  });

  test("goes on after an abort, and only once the worker has stopped", async () => {
    const lock = new GroupMutex();
    expect(await abortHolder(startPool(Piscina, { atomics }), lock)).toEqual(recovered);
  });
});

test("a pool that was running before the lock was made needs no call", async () => {
  const pool = startPool(Piscina);
  await conflictsIn(pool, new GroupMutex(), 6);
  expect(await abortHolder(pool, new GroupMutex())).toEqual(recovered);
});

test("idleTimeout: 0 goes through more threads than the lock has slots", async () => {
  const lock = new GroupMutex({ maxThreads: 3 });
  const pool = startPool(Piscina, { minThreads: 0, idleTimeout: 0 });
  const exits = [];
  const track = (worker) => exits.push(new Promise((resolve) => worker.once("exit", resolve)));
  process.on("worker", track);
  onTestFinished(() => void process.off("worker", track));
  for (let burst = 0; burst < 5; burst++) {
    expect(await conflictsIn(pool, lock, 3)).toBe(0);
    await Promise.all(exits);
  }
  expect(exits.length).toBeGreaterThan(3);
});

test("tinypool goes on after an abort", async () => {
  const lock = new GroupMutex();
  const pool = startPool(Tinypool);
  lock.watch(pool);
  expect(await conflictsIn(pool, lock, 30)).toBe(0);
  expect(await abortHolder(pool, lock)).toEqual(recovered);
});
