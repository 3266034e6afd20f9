import { Mutex } from "group-mutex";
import { afterEach, expect, test, vi } from "vitest";
import { memoryOf } from "../../dist/internal.js";
import { HELD } from "../../src/algorithms/group/lease/word.js";
import { puppet } from "../support/puppet.js";
import { interceptAtomics } from "../support/shared.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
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
