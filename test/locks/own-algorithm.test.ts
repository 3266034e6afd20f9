import { GroupMutex, Mutex } from "group-mutex";
import { expect, test } from "vitest";
import { sharedInts } from "../support/shared.js";
import { inThread, inThreads } from "../support/threads.js";

/** As text, since code cannot be sent to a worker. It borrows a shipped name, which must not matter. */
const source = (more = "") => `({
  name: "lease",
  kind: "mutex",
  cells: (declare) => ({ owner: declare.global("owner") }),
  protocol: (memory, { owner }, { me }) => ({
    enter: () => memory.repeat(() => memory.compareAndSwap(owner, 0, me + 1) === 0 || memory.backOff()),
    exit: () => memory.store(owner, 0),
    ${more}
  }),
})`;
const build = (text) => new Function(`return ${text}`)();

test("it runs on real threads, blocking and async", async () => {
  const [{ handle }, counter] = [new Mutex({ algorithm: build(source()) }), sharedInts(1)];
  const count = async ({ Mutex, block }, { handle, counter, text }) => {
    const lock = Mutex.from(handle, { algorithm: new Function(`return ${text}`)() });
    const add = (seen = counter[0]) => Atomics.store(counter, 0, (seen % 20 || block(0.1)) && seen + 1);
    for (let round = 0; round < 200; round++) await lock[round % 2 ? "run" : "runSync"](() => add());
  };
  await inThreads(3, count, { handle, counter, text: source() });
  expect(counter[0]).toBe(600);
});

test.each([
  ["recovers if it can", "recover: () => memory.compareAndSwap(owner, me + 1, 0),", true],
  ["breaks if it cannot", "", "ERR_LOCK_BROKEN"],
])("after a death inside, it %s", async (_, more, outcome) => {
  const lock = new Mutex({ algorithm: build(source(more)) });
  const hold = ({ Mutex }, { handle, text }) =>
    void Mutex.from(handle, { algorithm: new Function(`return ${text}`)() }).acquireSync();
  await inThread(hold, { handle: lock.handle, text: source(more) }).exited;
  expect(await lock.run(({ abandoned }) => abandoned).catch(({ code }) => code)).toBe(outcome);
});

test("one that throws breaks the lock, and hangs nobody", () => {
  const lock = new Mutex({ algorithm: build(source("enter() { throw new Error('mine'); },")) });
  expect(() => lock.acquireSync()).toThrow("mine");
  expect(() => lock.acquireSync()).toThrow(expect.objectContaining({ code: "ERR_LOCK_BROKEN" }));
});

test("from refuses a missing or a different algorithm, and a constructor an object that is none", () => {
  const algorithm = build(source());
  const copy = () => structuredClone(new Mutex({ algorithm }).handle);
  const larger = { ...algorithm, cells: (declare) => declare.globalArray("many", 500) };
  expect(() => Mutex.from(copy())).toThrow("from(handle, { algorithm })");
  expect(() => Mutex.from(copy(), { algorithm: { ...algorithm, name: "other" } })).toThrow("made with");
  expect(() => Mutex.from(copy(), { algorithm: larger })).toThrow("other cells");
  expect(() => Mutex.from(structuredClone(new Mutex().handle), { algorithm })).toThrow("made with");
  expect(() => new Mutex({ algorithm: { name: "x" } })).toThrow("cells and protocol");
  expect(() => new GroupMutex({ algorithm })).toThrow("has no sessions");
});
