import { Mutex } from "group-mutex";
import { expect, test } from "vitest";
import { runModule } from "../support/process.js";
import { countAccesses } from "../support/shared.js";
import { inThread } from "../support/threads.js";

test.each([true, false])("a default piscina worker keeps none of 5,000 locks (closing them: %s)", async (closes) => {
  const printed = await runModule(
    `import { Piscina } from "piscina";
    const pool = new Piscina({ filename: process.cwd() + "/test/support/churn-task.js", minThreads: 1, maxThreads: 1 });
    const bytes = [];
    for (let task = 0; task < 5; task++) bytes.push(await pool.run({ count: 1000, closes: ${closes} }));
    console.log(Math.max(...bytes) - bytes[0]);
    await pool.destroy();`,
    ["--expose-gc"],
  );
  // Their memory comes to 200 MB.
  expect(Number(printed)).toBeLessThan(3_000_000);
});

test("a thread that never yields forgets old locks, and can still use, hold and close those that it kept", async () => {
  const locks = Array.from({ length: 4 }, () => new Mutex({ maxThreads: 1 }));
  const { result } = inThread(
    ({ Mutex }, { handles }) => {
      const again = (index) => Mutex.from(structuredClone(handles[index]));
      const [held, kept, closed, closedByTwin] = handles.map((handle) => Mutex.from(handle));
      for (const lock of [kept, closed, closedByTwin]) lock.runSync(() => {});
      held.acquireSync();
      for (let count = 0; count < 2 ** 14; count++) new Mutex({ maxThreads: 1 }).handle;

      closed.close();
      again(3).close();
      const codeOf = (lock) => lock.acquire().catch(({ code }) => code);
      const isExcluded = [again(0).tryAcquire(), again(1).tryAcquire() && kept.tryAcquire()];
      return Promise.all([...isExcluded, codeOf(closed), codeOf(closedByTwin)]).then((seen) => {
        setInterval(() => {}, 1000);
        return seen;
      });
    },
    { handles: locks.map(({ handle }) => handle) },
  );
  expect(await result).toEqual([null, null, "ERR_LOCK_CLOSED", "ERR_LOCK_CLOSED"]);
  // Each has one slot, so this works only if the worker has given it up.
  for (const lock of locks.slice(2)) expect(lock.runSync(() => "free")).toBe("free");
});

test.each([
  ["the same handle", (handle) => handle],
  ["a new copy of the handle", structuredClone],
])("a passage through %s makes the same two accesses among 10,000 locks as among 64", (_, arrive) => {
  for (const count of [64, 65, 10_000]) {
    const handles = Array.from({ length: count }, () => structuredClone(new Mutex({ maxThreads: 2 }).handle));
    const visitAll = () => {
      for (const handle of handles) Mutex.from(arrive(handle)).runSync(() => {});
    };
    visitAll();
    expect(countAccesses(visitAll) / count).toBe(2);
  }
});

test("a worker's exit touches none of the idle locks", async () => {
  const locks = Array.from({ length: 1000 }, () => new Mutex({ maxThreads: 2 }));
  const buffers = new Set(locks.map((lock) => lock.runSync(() => lock.handle.buffer)));
  const worker = { threadId: 2 ** 16, once: (_, listener) => Object.assign(worker, { exit: listener }) };
  locks[0].watch(worker);
  expect(countAccesses(worker.exit, (words) => buffers.has(words.buffer))).toBe(0);
  expect(countAccesses(() => locks[0].runSync(() => {}))).toBeGreaterThan(2);
});
