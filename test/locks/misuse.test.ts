import { algorithms, GroupMutex, Mutex, RwLock } from "group-mutex";
import { expect, test } from "vitest";

const copyOf = (handle, changes) => ({ ...handle, ...changes });
const stamped = (version) => {
  const { handle } = new GroupMutex();
  new Int32Array(handle.buffer)[0] = version;
  return structuredClone(handle);
};

test.each([
  [TypeError, "options", () => new GroupMutex(8)],
  [TypeError, "options", () => new Mutex(null)],
  [TypeError, "maxThreads", () => new GroupMutex({ maxThreads: "8" })],
  [RangeError, "maxThreads", () => new GroupMutex({ maxThreads: 0 })],
  [RangeError, "maxThreads", () => new RwLock({ maxThreads: 1025 })],
  [RangeError, "maxThreads", () => new Mutex({ maxThreads: 1.5 })],
  [RangeError, "maxThreads", () => new Mutex({ algorithm: "dh-two-session", maxThreads: 3 })],
  [TypeError, "algorithm", () => new GroupMutex({ algorithm: 3 })],
  [RangeError, "algorithm", () => new GroupMutex({ algorithm: "toString" })],
  [RangeError, "algorithm", () => new GroupMutex({ algorithm: "em2" })],
  [TypeError, "sessions", () => new GroupMutex({ algorithm: "joung" })],
  [RangeError, "sessions", () => new GroupMutex({ algorithm: "joung", sessions: 0 })],
  [TypeError, "handle", () => GroupMutex.from()],
  [TypeError, "handle", (lock) => GroupMutex.from(lock)],
  [TypeError, "handle", (lock) => GroupMutex.from(JSON.parse(JSON.stringify(lock.handle)))],
  [TypeError, "handle", (lock) => Mutex.from(lock.handle)],
  [TypeError, "handle", () => RwLock.from(structuredClone(new Mutex().handle))],
  [TypeError, "layout version 99", (lock) => GroupMutex.from(copyOf(lock.handle, { layoutVersion: 99 }))],
  [TypeError, "layout version 98", () => GroupMutex.from(stamped(98))],
  [TypeError, "session", (lock) => lock.acquire()],
  [TypeError, "session", (lock) => lock.acquireSync(null)],
  [TypeError, "session", (lock) => lock.tryAcquire({})],
  [TypeError, "session", (lock) => lock.acquireSync(1n)],
  [TypeError, "session", (lock) => lock.run(Symbol("EXCLUSIVE"), () => {})],
  [RangeError, "session", (lock) => lock.acquireSync(1.5)],
  [RangeError, "session", (lock) => lock.acquire(Number.NaN)],
  [RangeError, "session", (lock) => lock.acquireSync(2 ** 53)],
  [RangeError, "session", (lock) => lock.acquireSync("x".repeat(257))],
  [TypeError, "options", (lock) => lock.acquire("a", 100)],
  [TypeError, "options", () => new Mutex().acquireSync("a")],
  [TypeError, "timeout", (lock) => lock.acquireSync("a", { timeout: "5" })],
  [RangeError, "timeout", (lock) => lock.acquire("a", { timeout: -1 })],
  [RangeError, "timeout", (lock) => lock.acquireSync("a", { timeout: Number.NaN })],
  [TypeError, "signal", (lock) => lock.acquire("a", { signal: new AbortController() })],
  [TypeError, "signal", (lock) => lock.acquire("a", { signal: null })],
  [TypeError, "fn", (lock) => lock.run("a")],
  [TypeError, "fn", (lock) => lock.runSync("a", "b")],
  [TypeError, "fn", (lock) => lock.runSync("a", async () => {})],
  [TypeError, "fn", (lock) => lock.runSync("a", () => Promise.resolve())],
  [TypeError, "target", (lock) => lock.watch()],
  [TypeError, "target", (lock) => lock.watch({ threads: [1] })],
])("case %# is refused by name, and leaves the lock usable", async (type, name, misuse) => {
  const lock = new GroupMutex();
  lock.acquireSync("a").release();
  const error = await (async () => misuse(lock))().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toContain(name);
  expect(lock.tryAcquire("b")).not.toBeNull();
});

test("a bad argument, or a signal that has fired, leaves shared memory untouched", async () => {
  const lock = new GroupMutex();
  const words = new Int32Array(lock.handle.buffer);
  const before = words.slice();
  const signal = AbortSignal.abort("too late");
  await expect(lock.acquire({})).rejects.toThrow(TypeError);
  await expect(lock.acquire("a", { signal })).rejects.toBe("too late");
  expect(() => lock.acquireSync("a", { signal })).toThrow("too late");
  expect(() => lock.runSync("a", async () => {})).toThrow(TypeError);
  expect(words.slice()).toEqual(before);
});

test("the catalogue is plain data with 34 different names", () => {
  expect(structuredClone(algorithms)).toEqual(algorithms);
  expect(new Set(algorithms.map(({ name }) => name)).size).toBe(34);
});

test("a lock's memory is at most 64 KiB by default, and linear in maxThreads", () => {
  const bytes = (maxThreads) => new GroupMutex({ maxThreads }).handle.buffer.byteLength;
  expect(bytes()).toBeLessThanOrEqual(64 * 1024);
  expect(bytes(1024)).toBeLessThanOrEqual(16 * bytes(64));
});
