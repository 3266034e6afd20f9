import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { Execution } from "../../dist/model.js";
import peterson from "../../docs/examples/peterson.js";
import { flagsOnly, noLock, sleepingLock, toy } from "./toys.js";

test("each step is one access, with what happens around it", () => {
  const events = new Execution(peterson).run([0, 0, 0, 0]);
  expect(events.map(({ before, access, after }) => [...before, access.text, ...after])).toEqual([
    ["request", "write wants[0] = 1"],
    ["write yielder = 0", "doorway"],
    ["read wants[1] = 0", "enter"],
    ["leave", "write wants[0] = 0", "exit"],
  ]);
  expect(events.map(({ to }) => to)).toEqual(["doorway", "waiting", "critical", "idle"]);
});

test("operations work on 32-bit words, which show as their cell formats them", () => {
  const lock = {
    ...noLock,
    cells: (declare) => declare.scope("in").global("x", { initial: 2 ** 31 - 1, format: (value) => `<${value}>` }),
    protocol: (memory, x) => ({
      enter: () => [memory.fetchAdd(x, 1), memory.fetchOr(x, 6), memory.fetchAnd(x, 3), memory.compareAndSwap(x, 1, 9)],
      exit: () => memory.compareAndSwap(x, 2, 5),
    }),
  };
  const execution = new Execution(lock);
  expect(execution.run([0, 0, 0, 0, 0]).map(({ access }) => access.text)).toEqual([
    "add in.x <2147483647> -> <-2147483648>",
    "or in.x <-2147483648> -> <-2147483642>",
    "and in.x <-2147483642> -> <2>",
    "cas in.x fails: <2>, not <1>",
    "cas in.x <2> -> <5>",
  ]);
  expect(execution.memory()).toEqual([{ cell: 0, name: "in.x", value: 5, text: "<5>" }]);
});

test("exchange writes a value and returns the old one, in one access", () => {
  const swapping = toy((memory, { a, b }, { me }) => ({ enter: () => memory.store(b, memory.exchange(a, me + 5)) }));
  expect(new Execution(swapping).run([0, 1, 1]).map(({ access }) => access.text)).toEqual([
    "swap a 0 -> 5",
    "swap a 5 -> 6",
    "write b = 5",
  ]);
});

test("a cell's first value may depend on its thread, or on its index in a global array", () => {
  const initial = (index) => 10 + index;
  const cells = (declare) => [
    declare.globalArray("g", 2, { initial }),
    declare.perThread("t", { initial }),
    declare.perThreadArray("a", 2, { initial }),
  ];
  const values = new Execution({ ...noLock, cells }).memory().map(({ value }) => value);
  expect(values).toEqual([10, 11, 10, 10, 10, 11, 11, 11]);
});

test("remote references are as Danek and Hadzilacos define them", () => {
  const scripts = [
    (memory, cell) => [memory.load(cell), memory.load(cell), memory.load(cell), memory.load(cell)],
    (memory, cell) => [memory.compareAndSwap(cell, 7, 8), memory.store(cell, 0), memory.load(cell), memory.load(cell)],
  ];
  const execution = new Execution(toy((memory, { own }, { me }) => ({ enter: () => scripts[me](memory, own(0)) })));
  const events = execution.run([0, 0, 1, 0, 1, 0, 1, 1]);
  expect(events.map(({ access }) => access.remote.dsm)).toEqual([false, false, true, false, true, false, true, true]);
  // A first read misses, a failed swap invalidates nothing, and a write invalidates every copy even with the same value.
  expect(events.map(({ access }) => access.remote.cc)).toEqual([true, false, true, false, true, true, true, false]);
  expect(execution.passages).toMatchObject([
    { thread: 0, steps: 4, dsm: 0, cc: 2 },
    { thread: 1, steps: 4, dsm: 4, cc: 3 },
  ]);
  expect(execution.violation.property).toBe("exclusion");
});

test("lists the moves that can be made", () => {
  expect(new Execution({ ...noLock, kind: "group" }, { passages: [1, 0] }).moves()).toEqual([
    { thread: 0, session: 1 },
    { thread: 0, session: 2 },
  ]);
  const execution = new Execution(flagsOnly);
  execution.run([0, 1]);
  expect(execution.moves(1)).toEqual([{ thread: 1 }, { thread: 1, choices: ["give-up"] }]);
  execution.run([{ thread: 1, choices: ["give-up"] }, 1]);
  expect(execution.passages[1].outcome).toBe("abort");
});

test("the state's key comes back when a spin does, and tells buffers apart", () => {
  const execution = new Execution(flagsOnly, { memory: "tso" });
  const flush = (thread) => ({ thread, choices: ["flush"] });
  const keys = [0, 1, flush(0), flush(1), 0].map((move) => execution.step(move) && execution.stateKey());
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 1, 2, 3, 3]);
});

test("a sleeper has no move until it is notified", () => {
  const execution = new Execution(sleepingLock());
  expect(execution.runUntil(0, "critical")).toBe(true);
  expect(execution.runUntil(1, "critical")).toBe(false);
  expect(execution.thread(1)).toMatchObject({ asleep: true, pending: { name: "a" } });
  expect(execution.moves(1)).toEqual([]);
  expect(execution.run([0, 0]).map(({ woke }) => woke)).toEqual([[], [1]]);
  expect(execution.runUntil(1, ({ after }) => after.includes("enter"))).toBe(true);
  expect(execution.holders()).toEqual([1]);
});

test("captures the stack at a thread's next access when asked to", () => {
  const execution = new Execution(peterson, { stacks: true });
  const line = (stack) => Number(/peterson\.js:(\d+)/.exec(stack)[1]);
  const first = line(execution.nextStack(0));
  execution.step(0);
  expect(line(execution.thread(0).stack)).toBe(first + 1);
  expect(new Execution(peterson).nextStack(0)).toBeUndefined();
});

test("the model bundles for a browser, and only its entry point knows the algorithms", async () => {
  const entry = fileURLToPath(new URL("../../src/model/index.ts", import.meta.url));
  const { metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "browser",
    metafile: true,
  });
  const knowing = Object.entries(metafile.inputs).filter(
    ([file, { imports }]) =>
      file.includes("src/model/") &&
      imports.some(({ path }) => /algorithms\/(group|mutex|printed|catalogue)/.test(path)),
  );
  expect(knowing.map(([file]) => file)).toEqual(["src/model/shipped.ts"]);
});
