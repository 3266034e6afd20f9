import { describe, expect, test } from "vitest";
import peterson from "../../docs/examples/peterson.js";
import { Execution, simulate } from "../../src/model/index.js";
import { Random } from "../../src/model/random.js";
import { flagsOnly, noLock, sleepingLock, spinLock, testThenSet, ticketLock, toy } from "./toys.js";

/** Goes round the threads in order, each spinning in its own block. It needs them all to keep asking. */
const relay = toy((memory, { own }, { me, threads }) => ({
  enter() {
    memory.until(() => memory.load(own(me)) === (me === 0 ? 0 : 1));
    memory.store(own(me), me === 0 ? 1 : 0);
  },
  exit: () => memory.store(own((me + 1) % threads), me + 1 === threads ? 0 : 1),
}));

test("alone, the counts are those of the listing", () => {
  // Peterson's lock writes `yielder` and reads the other's flag. Under CC it also writes its own flag twice.
  expect(simulate(peterson, { load: "alone", model: "dsm" })).toMatchObject({ mean: 2, max: 2, unbounded: false });
  const one = { load: "alone", model: "cc", sessionsOf: [[1], []], passages: 10 } as const;
  expect(simulate(peterson, one)).toMatchObject({ mean: 3.1, max: 4, passages: 10, complete: true });
});

test("a spin on a remote cell is flagged, and costs more the longer it lasts", () => {
  const short = simulate(peterson, { critical: 100 });
  const long = simulate(peterson, { critical: 1000 });
  expect([short.unbounded, long.unbounded]).toEqual([true, true]);
  expect(long.mean / short.mean).toBeCloseTo(9.6, 0);
  expect(long.steps).toBeLessThan(2 * short.steps);
});

test("under CC a spin that reads is local, and one that swaps is not", () => {
  expect(simulate(peterson, { model: "cc", critical: 1000 })).toMatchObject({
    unbounded: false,
    max: expect.toSatisfy((max) => max < 10),
  });
  expect(simulate(spinLock, { model: "cc", critical: 1000 }).unbounded).toBe(true);
});

test.each(["dsm", "cc"] as const)("parking spinners gives the %s count of really running them", (model) => {
  const threads = 4;
  const execution = new Execution(ticketLock(), { threads });
  const random = new Random(1);
  while (execution.passages.length < 1000) execution.step(random.below(threads));
  const finished = execution.passages.filter(({ outcome }) => outcome);
  const mean = finished.reduce((sum, passage) => sum + passage[model], 0) / finished.length;
  expect(simulate(ticketLock(), { threads, model, passages: 1000 }).mean / mean).toBeCloseTo(1, 1);
});

test("waiting threads cost no steps, however many there are", () => {
  const threads = 2048;
  const result = simulate(relay, { threads, warmUp: 0, passages: threads });
  expect(result).toMatchObject({ mean: 1, max: 1, unbounded: false, complete: true });
  expect(result.steps).toBeLessThan(8 * threads);
});

test("the timed mode gives the hand-over time", () => {
  // One remote write by the holder, then a local read and a local write by its successor.
  const { handOver, time } = simulate(relay, {
    threads: 3,
    costs: { local: 1, remote: 10 },
    critical: 50,
    passages: 100,
  });
  expect(handOver.mean).toBeCloseTo(12, 2);
  expect(time / 100).toBeCloseTo(62, 2);
});

test("idle time lightens the load", () => {
  const mean = (idle) => simulate(ticketLock(), { threads: 8, model: "cc", idle, passages: 200 }).mean;
  expect(mean(10_000)).toBeLessThan(3.3);
  expect(mean(0)).toBeGreaterThan(6);
});

test("a seed repeats, and the observers see what is counted", () => {
  let seen = 0;
  const passages = [];
  const options = { threads: 3, model: "cc", warmUp: 0, passages: 50, load: "alone" } as const;
  const result = simulate(ticketLock(), {
    ...options,
    onStep: ({ access }) => {
      seen += Number(access.remote.cc);
    },
    onPassage: (passage) => passages.push(passage),
  });
  expect(seen).toBeCloseTo(50 * result.mean);
  expect(passages.reduce((sum, { references }) => sum + references, 0)).toBe(seen);
  expect(simulate(ticketLock(), options)).toEqual(result);
  expect(simulate(ticketLock(), { ...options, seed: 2 }).time).not.toBe(result.time);
});

test("sleepers are woken, or time out", () => {
  expect(simulate(sleepingLock(), { threads: 4, passages: 50 }).complete).toBe(true);
  const napping = sleepingLock({ notifies: false, limit: 2 });
  const events = [];
  simulate(napping, { turn: 5, critical: 20, passages: 50, onStep: ({ before }) => events.push(...before) });
  expect(events).toContain("time-out");
});

test("a broken lock gets no count that passes for complete", () => {
  expect(simulate(testThenSet)).toMatchObject({ complete: false, violation: { property: "exclusion" } });
  expect(simulate(flagsOnly)).toMatchObject({ complete: false, violation: { property: "deadlock-freedom" } });
  expect(simulate(noLock, { threads: 1, passages: 1e9, maxSeconds: 0 }).complete).toBe(false);
});

describe("a limit on bandwidth", () => {
  const costs = { local: 0, remote: 10 };
  /** Two remote writes a passage, and nothing to wait for. */
  const chatter = {
    name: "chatter",
    kind: "group",
    cells: (declare) => declare.global("shared"),
    protocol: (memory, cell) => ({ enter: () => memory.store(cell, 1), exit: () => memory.store(cell, 0) }),
  } as const;
  const timePerPassage = (options) => simulate(chatter, { threads: 8, sessions: 1, costs, ...options }).time / 500;

  test.each([
    [1, 20],
    [2, 10],
    [8, 2.5],
    [1e9, 2.5],
    [undefined, 2.5],
  ])("of %d lets 8 threads finish a passage every %d", (bandwidth, time) => {
    expect(timePerPassage({ bandwidth }) / time).toBeCloseTo(1, 1);
  });

  test("is not used up by a thread that is inside", () => {
    expect(timePerPassage({ bandwidth: 1, critical: 780 }) / 100).toBeCloseTo(1, 1);
  });

  test("lets remote spinners hold up the hand-over, and local ones not", () => {
    const options = { threads: 16, costs: { local: 1, remote: 10 }, critical: 200, passages: 50 };
    const slowdown = (lock) =>
      simulate(lock, { ...options, bandwidth: 1 }).handOver.mean / simulate(lock, options).handOver.mean;
    expect(slowdown(ticketLock())).toBeGreaterThan(8);
    expect(slowdown(relay)).toBeCloseTo(1);
  });

  test.each([{ bandwidth: 1 }, { costs, bandwidth: 0 }, { costs, bandwidth: 1.5 }])("is refused in %j", (options) => {
    expect(() => simulate(relay, options)).toThrow(/^bandwidth /);
  });
});

test("spread gives each thread a length of critical section of its own", () => {
  const lengths = Array.from({ length: 40 }, () => new Set());
  const options = { threads: 40, costs: { local: 0, remote: 1 }, critical: 1000, spread: 0.5, passages: 120 };
  const { handOver } = simulate(relay, {
    ...options,
    onPassage: ({ thread, enteredAt, finishedAt }) => lengths[thread].add(Math.round(finishedAt - enteredAt - 1)),
  });
  const all = lengths.flatMap((each) => [...each]);
  expect(all).toHaveLength(40);
  expect(Math.min(...all)).toSatisfy((least) => least >= 500 && least < 600);
  expect(Math.max(...all)).toSatisfy((most) => most > 1400 && most <= 1500);
  expect(handOver.max).toBeCloseTo(1);
  expect(() => simulate(relay, { spread: 2 })).toThrow("spread must be from 0 to 1");
});
