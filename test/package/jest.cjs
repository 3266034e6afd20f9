// Run by Jest, whose sandbox has a `process` of its own and can fake the timers before the library loads.
jest.useFakeTimers();
const { GroupMutex, Mutex } = require("group-mutex");
jest.useRealTimers();
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { Worker } = require("node:worker_threads");
const { Piscina } = require("piscina");

const holder = (handle) =>
  new Worker(
    `const { parentPort, workerData } = require("node:worker_threads");
    require("group-mutex").Mutex.from(workerData).acquireSync();
    parentPort.postMessage("holding");
    for (;;);`,
    { eval: true, workerData: handle },
  );

test("a terminated holder is recovered with no call", async () => {
  const lock = new Mutex();
  const worker = holder(lock.handle);
  await once(worker, "message");
  await worker.terminate();
  expect(lock.tryAcquire().abandoned).toBe(true);
});

test("so is each replacement worker of a pool", async () => {
  const filename = `${__dirname}/stuck-task.cjs`;
  writeFileSync(
    filename,
    'module.exports = (handle) => require("group-mutex").GroupMutex.from(handle).runSync("stuck", () => { for (;;); });',
  );
  const [lock, pool] = [new GroupMutex(), new Piscina({ filename, minThreads: 1, maxThreads: 1 })];
  lock.watch(pool);
  for (let round = 0; round < 3; round++) {
    const controller = new AbortController();
    const task = pool.run(lock.handle, { signal: controller.signal }).catch(() => {});
    while (lock.inspect().holders.length === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    controller.abort();
    await task;
    expect(await lock.run("main", (hold) => hold.abandoned, { timeout: 10_000 })).toBe(true);
  }
  await pool.destroy();
}, 60_000);

test("running all timers ends a timeout, and leaves a patient waiter to be served", async () => {
  const lock = new Mutex();
  const worker = holder(lock.handle);
  await once(worker, "message");
  jest.useFakeTimers();
  const [patient, hasty] = [lock.run(() => "served"), lock.acquire({ timeout: 60_000 }).catch(({ code }) => code)];
  jest.runAllTimers();
  expect(await hasty).toBe("ERR_LOCK_TIMEOUT");
  worker.terminate();
  expect(await patient).toBe("served");
  jest.useRealTimers();
});
