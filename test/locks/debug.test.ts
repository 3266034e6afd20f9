import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { output, root, runModule } from "../support/process.js";

/** Runs each scenario in turn in one process. Its result is what it returned or the code it threw, and its warnings. */
async function underDebug(scenarios, entry = 'import "group-mutex/debug";', flags = []) {
  const printed = await runModule(
    `${entry}
    import * as library from "group-mutex";
    import { setTimeout as delay } from "node:timers/promises";
    const results = {};
    for (const [name, scenario] of [${Object.entries(scenarios).map(([name, code]) => `[${JSON.stringify(name)}, ${code}]`)}]) {
      const warnings = [];
      process.emitWarning = (message) => warnings.push(message);
      results[name] = { warnings, result: await scenario({ ...library, delay }).catch((error) => error.code ?? error.stack) };
    }
    console.log(JSON.stringify(results));`,
    flags,
  );
  return JSON.parse(printed);
}

const resultsOf = (outcomes) =>
  Object.fromEntries(Object.entries(outcomes).map(([name, { result, warnings }]) => [name, warnings.length || result]));
const all = (scenarios, result) => Object.fromEntries(Object.keys(scenarios).map((name) => [name, result]));

const nested = {
  mutex: async ({ Mutex }, lock = new Mutex()) => lock.run(() => lock.run(() => {})),
  "after an await": async ({ Mutex, delay }, lock = new Mutex()) => lock.run(() => delay(1).then(() => lock.acquire())),
  "through another copy": async ({ Mutex }, lock = new Mutex()) =>
    lock.run(() => Mutex.from(structuredClone(lock.handle)).acquire()),
  "through another lock": async ({ Mutex }, lock = new Mutex()) =>
    lock.run(() => new Mutex().run(() => lock.acquire())),
  read: async ({ RwLock }, { read } = new RwLock()) => read.run(() => read.run(() => {})),
  "the same session": async ({ GroupMutex }, lock = new GroupMutex()) => lock.run(1, () => lock.run(1, () => {})),
  key: async ({ KeyedLock }, lock = new KeyedLock()) => lock.run(["a", "b"], () => lock.run("b", () => {})),
  permits: async ({ Semaphore }, lock = new Semaphore(1)) => lock.run(() => lock.run(() => {})),
};

test("a request inside a run that could wait for it is refused", async () => {
  const results = Object.entries(await underDebug(nested)).map(([name, { result }]) => [name, result]);
  expect(Object.fromEntries(results)).toEqual(all(nested, "ERR_LOCK_DEADLOCK"));
});

test("there is no false alarm", async () => {
  const innocent = {
    "work that outlives the hold": async ({ Mutex, delay }, lock = new Mutex()) =>
      (await lock.run(() => [delay(5).then(() => lock.run(() => "ok"))]))[0],
    "a request that is only started": async ({ Mutex }, lock = new Mutex()) =>
      (await lock.run(() => [lock.run(() => "ok")]))[0],
    "an early release": async ({ Mutex }, lock = new Mutex()) =>
      lock.run((hold) => hold.release() ?? lock.run(() => "ok")),
    "another key": async ({ KeyedLock }, lock = new KeyedLock()) => lock.run("a", () => lock.run("b", () => "ok")),
    "a blocking call that joins": async ({ GroupMutex }, lock = new GroupMutex()) =>
      lock.run(1, () => lock.runSync(1, () => "ok")),
    "a try": async ({ Mutex }, lock = new Mutex()) => lock.run(() => lock.tryAcquire() ?? "ok"),
    "tasks side by side": async ({ Mutex, delay }, lock = new Mutex()) =>
      (await Promise.all([1, 2].map(() => lock.run(() => delay(2, "ok")))))[1],
    "a Condition": async ({ Condition, Mutex }, lock = new Mutex(), condition = new Condition()) =>
      (
        await Promise.all([
          lock.run((hold) => condition.wait(hold).then(() => "ok")),
          lock.run(() => condition.notifyOne()),
        ])
      )[0],
    "tasks that each hold one of two locks": async ({ Mutex, delay }, locks = [new Mutex(), new Mutex()]) => {
      const hold = async (lock, after) => {
        if (after) await delay(1);
        const held = await lock.acquire();
        await delay(5);
        held.release();
      };
      for (let round = 0; round < 2; round++) await Promise.all(locks.reverse().map(hold));
      return "ok";
    },
    "arrays in both orders": async ({ KeyedLock }, lock = new KeyedLock()) =>
      lock.runSync([1, 2], () => {}) ?? lock.run([2, 1], () => "ok"),
  };
  expect(resultsOf(await underDebug(innocent))).toEqual(all(innocent, "ok"));
});

test("two locks taken in both orders give one warning, with both stacks", async () => {
  const twice = (take, create = "new Mutex()") => `async ({ KeyedLock, Mutex }) => {
    const [keyed, take] = [new KeyedLock(), ${take}];
    const [a, b] = ["a", "b"].map((key) => ${create});
    const forwards = async () => { await null; await take(a, b); }, backwards = async () => { await null; await take(b, a); };
    for (let round = 0; round < 2; round++) await forwards(), await backwards();
  }`;
  const outcomes = await underDebug({
    run: twice("(one, other) => one.run(() => other.run(() => {}))"),
    runSync: twice("(one, other) => one.runSync(() => other.runSync(() => {}))"),
    acquire: twice(
      "async (one, other) => { for (const hold of [await one.acquire(), await other.acquire()]) hold.release(); }",
    ),
    keys: twice("(one, other) => keyed.run(one, () => keyed.run(other, () => {}))", "key"),
  });
  for (const { warnings } of Object.values(outcomes)) {
    expect(warnings).toHaveLength(1);
    expect(warnings[0]).toMatch(/both orders[\s\S]*backwards[\s\S]*Earlier[\s\S]*forwards/);
  }
});

test("a timeout says where this thread's holders took the lock", async () => {
  const { message } = await underDebug({
    message: async ({ KeyedLock }, lock = new KeyedLock()) => {
      const takeTheOne = () => lock.acquireSync("a");
      const takeAnother = () => lock.acquireSync("b");
      return takeTheOne() && takeAnother() && (await lock.acquire("a", { timeout: 1 }).catch((error) => error.message));
    },
  });
  expect(message.result).toContain("takeTheOne");
  expect(message.result).not.toContain("takeAnother");
});

describe.each([
  ["an import in the main thread", 'import "group-mutex/debug";', []],
  ["node --import", "", ["--import", "group-mutex/debug"]],
])("loaded by %s", (_, entry, flags) => {
  test("it checks workers, and the CJS build", async () => {
    const code = `const lock = new (require("group-mutex").Mutex)();
      lock.run(() => lock.acquire({ timeout: 5000 })).catch(({ code }) => require("node:worker_threads").parentPort.postMessage(code));`;
    const worker = `async () => {
      const worker = new (await import("node:worker_threads")).Worker(${JSON.stringify(code)}, { eval: true, execArgv: [] });
      return new Promise((resolve) => worker.once("message", resolve));
    }`;
    const scenarios = { worker, main: nested.mutex };
    expect(resultsOf(await underDebug(scenarios, entry, flags))).toEqual(all(scenarios, "ERR_LOCK_DEADLOCK"));
  });
});

test("unless it is loaded, a nested read is let in", async () => {
  expect(await underDebug({ read: nested.read }, "")).toEqual({ read: { warnings: [] } });
});

const examples = readdirSync(new URL("docs/examples", root), { recursive: true }).filter((path) =>
  path.endsWith("/main.js"),
);

test.each(examples)("the example %s raises no alarm", async (example) => {
  const fatal = 'data:text/javascript,process.on("warning", (warning) => { throw warning; })';
  const flags = ["--import", "group-mutex/debug", "--import", fatal];
  expect(await output(process.execPath, [...flags, `docs/examples/${example}`])).not.toContain("DEADLOCK");
});
