import { Condition, Mutex } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { memoryOf } from "../../dist/internal.js";
import { HELD } from "../../src/algorithms/group/lease/word.js";
import { puppet } from "../support/puppet.js";
import { interceptAtomics } from "../support/shared.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.doUnmock("../../src/platform/time.js");
});

/** Runs `ask` while another thread holds a lock, which that gives up just before the fourth look at its word. */
async function againstShortHold(ask) {
  const lock = new Mutex();
  const holder = await puppet(lock).holding();
  const { words, layout } = memoryOf(lock);
  const word = layout.cells.own.word(0);
  const { load } = Atomics;
  const operations = [];
  let looks = 0;
  const restore = interceptAtomics((touched, name, cell) => {
    if (touched !== words) return;
    operations.push([name, cell]);
    if (name !== "load" || cell !== word || ++looks !== 4) return;
    holder.release();
    for (const end = Date.now() + 10_000; load(words, word) & HELD && Date.now() < end; );
  });
  const answer = (async () => ask(lock))();
  restore();
  const hasQueued = operations.some(([name, cell]) => name === "store" && cell === layout.cells.waitingIn(1));
  await holder.release();
  return { hold: await answer, hasQueued };
}

test("an async request outlasts a hold that is about to end, without queueing", async () =>
  expect(await againstShortHold((lock) => lock.acquire())).toEqual({ hold: expect.anything(), hasQueued: false }));

test("a try does not", async () => expect((await againstShortHold((lock) => lock.tryAcquire())).hold).toBeNull());

test("an async wait takes a notice that comes at once, without going to sleep", async () => {
  const [lock, condition] = [new Mutex(), new Condition()];
  const hold = lock.acquireSync();
  const { words, layout } = memoryOf(condition);
  let hasSlept = false;
  let isOpen = false;
  let looks = 0;
  const restore = interceptAtomics((touched, name, cell) => {
    if (touched !== words) return;
    hasSlept ||= cell === layout.cells.expectedAt(0);
    isOpen ||= name === "add" && cell === layout.cells.more.opened(0);
    if (isOpen && name === "load" && cell === layout.cells.more.notified(0) && ++looks === 2) words[cell]++;
  });
  const waiting = condition.wait(hold, { timeout: 10_000 });
  restore();
  await waiting;
  expect(hasSlept).toBe(false);
});

describe("a spin, by a clock that moves a microsecond at each look", () => {
  /** Returns a wait of `length` µs, which answers with the µs that it was spun for and whether that was enough. */
  async function waiter(isAsync) {
    let time = 0;
    vi.resetModules();
    vi.doMock("../../src/platform/time.js", () => ({ now: () => time / 1000 }));
    const spinner = new (await import("../../src/locks/engines/spinner.js")).Spinner();
    return (length) => {
      const start = time;
      const isOver = spinner.outlasts(() => ++time < start + length, isAsync);
      return { isOver, spun: time - start };
    };
  }

  test.each([
    ["blocking", false, 40],
    ["async", true, 100],
  ])("outlasts a short %s wait, and is rarely tried on long ones", async (_, isAsync, longest) => {
    const wait = await waiter(isAsync);
    expect([wait(longest - 2).isOver, wait(longest + 2).isOver]).toEqual([true, false]);
    const spins = Array.from({ length: 10_000 }, () => wait(1000).spun);
    expect(Math.max(...spins)).toBeLessThanOrEqual(longest + 1);
    expect(spins.filter((spun) => spun > 0).length).toBeLessThan(50);
  });

  test.each([
    ["lets the event loop run every 2 ms", true, 14],
    ["need not stop in a blocking thread", false, 0],
  ])("in a stream of short waits %s", async (_, isAsync, sleeps) => {
    const wait = await waiter(isAsync);
    expect(Array.from({ length: 1000 }, () => wait(30)).filter(({ isOver }) => !isOver)).toHaveLength(sleeps);
  });
});

test("two threads whose claims collide do not pause in step", async () => {
  async function pausesFrom(seed) {
    let pauses = 0;
    vi.resetModules();
    vi.stubGlobal("Atomics", { pause: () => pauses++ });
    vi.spyOn(crypto, "getRandomValues").mockImplementation((words) => words.fill(seed));
    const { pauseInRound } = await import("../../src/platform/pause.js");
    return Array.from({ length: 20 }, (_, round) => {
      pauses = 0;
      pauseInRound(round);
      return pauses;
    });
  }
  const [one, other] = [await pausesFrom(0x1234567), await pausesFrom(0x7654321)];
  expect(one.filter((pauses, round) => pauses === other[round]).length).toBeLessThan(4);
  expect(Math.max(...one, ...other)).toBeLessThan(256);
});
