import { describe, expect, test } from "vitest";
import { worstCase } from "../../dist/internal.js";
import { ABORTED, EXHAUSTED } from "../../dist/model.js";
import { spinLock, testThenSet, ticketLock, toy } from "./toys.js";
import { worst } from "./worst.js";

test("a spin on a global cell is unbounded under DSM, and costs a read for each change under CC", () => {
  expect(worst(ticketLock(), { model: "dsm" })).toBe("unbounded");
  // The ticket and its wrap, one look for each thread, and the exit.
  expect([2, 3].map((threads) => worst(ticketLock(), { model: "cc", threads }))).toEqual([5, 6]);
});

test("a failed compare-and-swap is paid for in both models", () => {
  for (const model of ["dsm", "cc"]) expect(worst(spinLock, { model })).toBe("unbounded");
  expect(worst(spinLock, { threads: 1 })).toBe(2);
});

describe("a waiter that watches a cell which a rival keeps writing", () => {
  const watching = (rival, more) =>
    toy(
      (memory, { a, b }, self) => ({
        enter() {
          if (self.me === 0) return memory.until(() => memory.load(a) + memory.load(b) === 9);
          memory.store(a, 0);
          return rival(memory, b);
        },
      }),
      more,
    );

  test("pays for each lap, though the value never changes", () => {
    const lock = watching(() => {});
    expect(worst(lock, { model: "cc" })).toBe("unbounded");
    expect([1, 5].map((laps) => worst(lock, { model: "cc", passages: [1, laps] }))).toEqual([3, 7]);
  });

  test.each([
    ["gives up", (memory, b) => memory.untilOrAbort(() => memory.load(b) === 1) || ABORTED],
    ["is refused", () => EXHAUSTED],
  ])("is unbounded only with aborts if the rival laps because it %s", (_name, rival) => {
    const lock = watching((memory, b) => (memory.load(b) === 0 ? rival(memory, b) : undefined), { abortable: true });
    expect([false, true].map((aborts) => worst(lock, { model: "cc", aborts }))).toEqual([3, "unbounded"]);
  });
});

test("laps that only a lowered limit on counters ends are unbounded too", () => {
  const lock = toy(
    (memory, { a, b }, { me, counterLimit }) => ({
      enter() {
        if (me === 0) return memory.until(() => memory.load(a) === 1);
        if (memory.fold(() => memory.load(b) === counterLimit)) return EXHAUSTED;
        memory.fold(() => void memory.fetchAdd(b, 1));
        memory.store(a, 0);
      },
    }),
    { checkedCounterLimit: () => 4 },
  );
  expect(worst(lock, { model: "cc" })).toBe("unbounded");
  expect(worst(lock, { model: "cc", counterLimit: 4 })).toBe(5);
  expect(worst(lock, { model: "cc", passages: [0, Number.POSITIVE_INFINITY] })).toBe(3);
});

test("a copy lasts from one passage to the next", () => {
  // Only the second passage reads all three, and by then it has two of them.
  const lock = toy((memory, { a, b, c, own }) => ({
    enter() {
      memory.load(a);
      memory.load(b);
      if (memory.exchange(own(0), 1) === 1) memory.load(c);
    },
  }));
  expect(worst(lock, { model: "cc", threads: 1 })).toBe(3);
});

test.each([
  [{ maxStates: 50 }, "states"],
  [{ maxSeconds: 0 }, "time"],
  [{ maxMegabytes: 0 }, "memory"],
])("%o gives no number", (limit, stoppedBy) => {
  const result = worstCase(ticketLock(), { model: "cc", threads: 5, passages: 2, ...limit });
  expect(result).toMatchObject({ worst: "incomplete", stoppedBy });
  expect(result.schedule).toBeUndefined();
});

test("nor does a broken lock get one", () => {
  expect(worstCase(testThenSet, { model: "cc" })).toMatchObject({
    worst: "incomplete",
    failure: { property: "exclusion" },
  });
});
