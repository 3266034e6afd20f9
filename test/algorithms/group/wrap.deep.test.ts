import { describe, expect, test } from "vitest";
import { createLock, memoryOf } from "../../../dist/internal.js";
import { Execution } from "../../../dist/model.js";
import { COUNTER_LIMIT } from "../../../src/algorithms/algorithm.js";
import { zoneSize } from "../../../src/algorithms/parts/tickets.js";
import { nameOfCell } from "../../../src/memory/cell-names.js";
import { ALL_WAYS, hammer } from "../../support/hammer.js";
import { puppet } from "../../support/puppet.js";
import { OVER_THE_QUEUE, shipped } from "./variants.js";

const THREADS = 3;
const ZONE = zoneSize({ threads: THREADS, sessions: 2, counterLimit: COUNTER_LIMIT });
const refusal = expect.objectContaining({ code: "ERR_LOCK_UNSUPPORTED", message: expect.stringContaining("limit") });

/** A real lock with its true limits, whose cells can be set by the end of their names. */
function lockWithCells(name) {
  const algorithm = shipped(name);
  const lock = createLock(algorithm, { maxThreads: THREADS, sessions: algorithm.needsSessions ? 2 : undefined });
  const { words, layout } = memoryOf(lock);
  const cells = (ending) => [...words.keys()].filter((cell) => nameOfCell(layout, cell)?.endsWith(ending));
  const only = (ending) => {
    expect(cells(ending)).toHaveLength(1);
    return cells(ending)[0];
  };
  const get = (ending) => Atomics.load(words, only(ending));
  return { lock, get, set: (ending, value) => Atomics.store(words, only(ending), value) };
}

describe("on real workers, from near the true limit", () => {
  test.each(["abortable-fcfs", "bakery-gme-faa", ...OVER_THE_QUEUE])("%s wraps under contention", async (name) => {
    const { lock, get, set } = lockWithCells(name);
    set("counter", 3 * ZONE - 40);
    set("returned[2]", ZONE - 40);
    const hasTree = name !== "bakery-gme-faa";
    if (hasTree) {
      // Four values and four eras leave the root's last version just under 2^31.
      const lastVersion = 4 * Math.floor(COUNTER_LIMIT / 16) - 1;
      set("earliest[1]", 4 * (lastVersion - 40));
    }

    const sessions = name === "abortable-fcfs" ? [null] : [1, 2];
    const { conflicts, entries } = await hammer(lock, { threads: THREADS, passages: 60, sessions, ways: ALL_WAYS });
    expect(conflicts).toBe(0);
    expect(Math.min(...entries)).toBeGreaterThan(10);
    expect(get("counter")).toBeLessThan(1000);
    expect(get("returned[2]")).toBe(0);
    if (hasTree) expect(get("earliest[1]")).toBeLessThan(100_000);
  });

  test.each(["bakery-gme-faa", "dh-fair"])("%s refuses to lap a holder, until it leaves", async (name) => {
    const { lock, set } = lockWithCells(name);
    const holder = await puppet(lock, { session: 1 }).holding();
    // As if a billion passages had gone by since the holder drew ticket 1.
    const spare = 5;
    set("counter", 2 * ZONE - THREADS - spare);
    set("returned[0]", ZONE - 1);
    set("returned[1]", ZONE - THREADS - spare);

    expect(lock.tryAcquire(2)).toBeNull();
    for (let passage = 1; passage < spare; passage++) lock.acquireSync(1).release();
    expect(() => lock.acquireSync(1)).toThrow(refusal);
    await expect(lock.acquire(2)).rejects.toEqual(refusal);

    await holder.release();
    for (let passage = 0; passage < 10; passage++) expect(lock.runSync(2, () => passage)).toBe(passage);
  });

  test.each(["bakery-gme", "takamura-igarashi"])("%s refuses at its top ticket, then starts again", async (name) => {
    const { lock, get, set } = lockWithCells(name);
    const holder = await puppet(lock, { session: 1 }).holding();
    set("ticket[0]", COUNTER_LIMIT - 1);
    const waiter = await puppet(lock, { session: 2 }).waiting();
    await expect.poll(() => get("ticket[1]"), { timeout: 30_000 }).toBe(COUNTER_LIMIT);

    expect(() => lock.acquireSync(1)).toThrow(refusal);
    expect(waiter.hasEntered()).toBe(false);
    await holder.release();
    await waiter.release();
    expect(lock.runSync(1, () => get("ticket[2]"))).toBe(1);
  });
});

test("a thread paused before its swap never sees the root's word come back, however many updates go by", () => {
  // At this limit the root has 24 versions, so the 40 updates below would go right round.
  const execution = new Execution(shipped("abortable-fcfs"), { threads: 2, counterLimit: 18 * 4, aborts: true });
  const isAtSwap = () => execution.thread(0).pending?.operation === "compareAndSwap";
  expect(execution.runUntil(0, isAtSwap)).toBe(true);
  const linked = execution.read("earliest[1]");
  const seen = new Set();

  for (let passage = 0; passage < 20; passage++) {
    execution.runUntil(1, "waiting");
    while (execution.thread(1).phase !== "idle") {
      const { access } = execution.step(execution.moves(1).at(-1));
      if (access?.name === "earliest[1]" && access.wrote) seen.add(access.after);
    }
  }
  expect(execution.passages.filter(({ outcome }) => outcome === "abort")).toHaveLength(20);
  expect([...seen].filter((word) => Math.floor(word / 3) === Math.floor(linked / 3))).toEqual([]);
  expect(execution.step(0).access).toMatchObject({ operation: "compareAndSwap", wrote: false });
  expect(execution.runUntil(0, "critical")).toBe(true);
});
