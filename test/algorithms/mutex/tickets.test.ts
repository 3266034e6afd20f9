import { describe, expect, test } from "vitest";
import { catalogue, createLock, memoryOf } from "../../../dist/internal.js";
import { check } from "../../../dist/model.js";
import { COUNTER_LIMIT } from "../../../src/algorithms/algorithm.js";
import { bakery } from "../../../src/algorithms/mutex/bakery.js";
import { blackWhiteBakery } from "../../../src/algorithms/mutex/black-white-bakery.js";
import { mutate } from "../../support/mutate.js";
import { puppet } from "../../support/puppet.js";
import { eventually } from "../../support/threads.js";

// How each lock stores a ticket number, in its first colour if it has colours.
const bakeries = [
  { algorithm: bakery, limit: COUNTER_LIMIT, wordFor: (number) => number, numberIn: (word) => word },
  {
    algorithm: blackWhiteBakery,
    limit: 2 ** 30 - 1,
    wordFor: (number) => 2 * number,
    numberIn: (word) => word >> 1,
  },
];

describe.each(bakeries)("$algorithm.name", ({ algorithm, limit, wordFor, numberIn }) => {
  const highest = ({ threads, cells, read }) =>
    Math.max(...Array.from({ length: threads }, (_, thread) => numberIn(read(cells.ticketOf(thread)))));

  test("keeps its guarantees at a small limit, which no ticket passes", () => {
    const result = check(algorithm, {
      threads: 3,
      passages: 1,
      counterLimit: 2,
      invariant: (view) => highest(view) <= 2,
    });
    expect(result).toMatchObject({ verdict: "pass", exhausted: true });
  });

  test("refuses only at the limit, so never once the lock is idle", () => {
    expect(check(algorithm, { threads: 1, counterLimit: 1 })).toMatchObject({ verdict: "pass", exhausted: false });
  });

  test("on real threads, serves the last tickets in order, refuses the next, and then starts again", async () => {
    const lock = createLock(
      catalogue.find(({ name }) => name === algorithm.name),
      { maxThreads: 4 },
    );
    const { words, layout } = memoryOf(lock);
    const tickets = [0, 1, 2, 3].map(layout.cells.own.ticketOf);
    const holding = (number) => tickets.find((cell) => Atomics.load(words, cell) === wordFor(number));

    const holder = await puppet(lock).holding();
    Atomics.store(words, holding(1), wordFor(limit - 2));
    const first = puppet(lock, { async: true });
    await eventually(() => holding(limit - 1) !== undefined);
    const last = puppet(lock);
    await eventually(() => holding(limit) !== undefined);

    const refused = { code: "ERR_LOCK_UNSUPPORTED", message: expect.stringContaining("at its limit") };
    expect(() => lock.acquireSync()).toThrow(expect.objectContaining(refused));
    await expect(lock.acquire()).rejects.toMatchObject(refused);

    expect(first.hasEntered()).toBe(false);
    await holder.release();
    await first.holding();
    expect(last.hasEntered()).toBe(false);
    await first.release();
    await last.release();
    const numbers = lock.runSync(() => tickets.map((cell) => numberIn(Atomics.load(words, cell))));
    expect(Math.max(...numbers)).toBe(1);
  });
});

describe("black-white-bakery's numbers", () => {
  // With the limit at N, a number above N would be refused.
  const outgrowN = (algorithm, threads, aborts) =>
    check(algorithm, { threads, counterLimit: threads, aborts, properties: ["exclusion"] }).exhausted;

  test.each([2, 3])("stay within N = %i while nobody gives up", (threads) => {
    expect(outgrowN(blackWhiteBakery, threads, false)).toBe(false);
  });

  test("outgrow N if waiters give up, or if the colour never changes", async () => {
    expect(outgrowN(blackWhiteBakery, 2, true)).toBe(true);
    const file = "src/algorithms/mutex/black-white-bakery.ts";
    const oneColour = await mutate("black-white-bakery", file, ["memory.store(newColour, 1 - colour);", ""]);
    expect(outgrowN(oneColour, 2, false)).toBe(true);
  });
});
