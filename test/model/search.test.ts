import { describe, expect, test } from "vitest";
import { check, checkRandomly, checkSchedule, EXHAUSTED, Execution } from "../../dist/model.js";
import peterson from "../../docs/examples/peterson.js";
import { flagsOnly, noLock, replay, spinLock, testThenSet, ticketLock, toy } from "./toys.js";

const counter = toy((memory, { a }) => ({ enter: () => void memory.fold(() => void memory.fetchAdd(a, 1)) }));

describe("counts that can be worked out by hand", () => {
  test("threads that share nothing multiply", () => {
    // Each is idle, between its two writes, or inside.
    const apart = toy((memory, { own }, { me }) => ({
      enter() {
        memory.store(own(me), 1);
        memory.store(own(me), 2);
      },
      exit: () => memory.store(own(me), 0),
    }));
    for (const threads of [1, 2, 3, 7]) {
      const states = 3 ** threads;
      expect(check(apart, { threads, properties: [] })).toMatchObject({ states, transitions: threads * states });
    }
  });

  test("a spin lock has a holder or none, and each other thread is idle or spinning", () => {
    for (const threads of [2, 3, 4]) {
      // The last to leave is idle, so not all can be spinning on a free lock.
      expect(check(spinLock, { threads }).states).toBe(threads * 2 ** (threads - 1) + 2 ** threads - 1);
    }
  });

  test("limited passages and sessions", () => {
    // Idle with 2, 1 or 0 passages left, or inside in one of 3 sessions with 1 or 0 left.
    const group = { ...noLock, kind: "group" } as const;
    expect(check(group, { passages: 2, sessions: 3, properties: [] }).states).toBe(9 * 9);
  });
});

describe("limits", () => {
  test.each([
    [{ maxStates: 1000 }, "states"],
    [{ maxSeconds: 0 }, "time"],
    [{ maxMegabytes: 1 }, "memory"],
  ])("%o makes an endless search incomplete", (limit, stoppedBy) => {
    expect(check(counter, { properties: ["deadlock-freedom"], ...limit })).toMatchObject({
      verdict: "incomplete",
      stoppedBy,
    });
  });

  test("a limit that the search just fits does not", () => {
    const { states } = check(peterson);
    expect(check(peterson, { maxStates: states }).verdict).toBe("pass");
    expect(check(peterson, { maxStates: states - 1 }).verdict).toBe("incomplete");
  });

  test("a deadlock near the start of an endless graph is found", () => {
    const counting = toy((memory, cells, self) => ({
      ...flagsOnly.protocol(memory, cells, self),
      exit() {
        memory.fold(() => void memory.fetchAdd(cells.a, 1));
        memory.store(cells.own(self.me), 0);
      },
    }));
    const progress = [];
    const result = check(counting, { onProgress: ({ states }) => progress.push(states) });
    expect(result.failure).toMatchObject({ property: "deadlock-freedom", schedule: { length: 2 } });
    expect(progress.at(-1)).toBe(result.states);
  });

  test("a counter that refuses at its limit makes the search finite, and the result says so", () => {
    const limited = toy(
      (memory, { a }, { counterLimit }) => ({
        enter: () => (memory.load(a) >= counterLimit ? EXHAUSTED : void memory.fetchAdd(a, 1)),
      }),
      { checkedCounterLimit: (threads) => 3 * threads },
    );
    expect(check(limited, { threads: 1 })).toMatchObject({
      verdict: "pass",
      exhausted: true,
      bounds: { counterLimit: 3 },
    });
    expect(check(limited, { threads: 1, passages: 3 }).exhausted).toBe(false);
  });
});

describe("invariants", () => {
  test("an error that the algorithm throws comes with its schedule", () => {
    const asserting = toy((memory, { a }) => ({
      enter() {
        if (memory.fetchAdd(a, 1) === 1) throw new Error("two at once");
      },
      exit: () => memory.fetchAdd(a, -1),
    }));
    const result = check(asserting, { properties: [] });
    expect(result.failure).toMatchObject({ property: "invariant", message: "Thread 1 threw: two at once" });
    expect(replay(asserting, result).events.map(({ to }) => to)).toEqual(["critical", "failed"]);
  });

  test.each([Error, RangeError, TypeError])("so does any assertion of its own, such as %o", (Kind) => {
    const asserting = toy(() => ({
      enter() {
        throw new Kind("the ticket is not a small one");
      },
    }));
    expect(check(asserting).failure.property).toBe("invariant");
  });

  test("a cell out of range may be worked out, as long as it is not used", () => {
    const edge = toy((memory, { own }, { me }) => {
      const next = own(me + 1);
      return { enter: () => void (me === 0 && memory.load(next)) };
    });
    expect(check(edge, { properties: [] }).verdict).toBe("pass");
  });

  test("the caller's invariant sees memory and phases in every state", () => {
    const isHeld = (view) => [0, 1].some((thread) => view.phase(thread) === "critical");
    expect(check(spinLock, { invariant: (view) => isHeld(view) === (view.read(view.cells.a) === 1) }).verdict).toBe(
      "pass",
    );
    const result = check(ticketLock(), { invariant: (view) => view.read("b") === 0 || "served" });
    expect(result.failure).toMatchObject({ property: "invariant", message: "served", schedule: { length: 3 } });
    expect(check(spinLock, { invariant: () => false }).failure.schedule).toEqual([]);
  });

  test("exit gets what enter returned", () => {
    const carrying = toy((memory, { a }, { me }) => ({
      enter: () => ({ who: [me], seen: memory.load(a) }),
      exit: ({ who, seen }) => memory.store(a, who[0] + seen + 7),
    }));
    const execution = new Execution(carrying);
    execution.run([1, 1]);
    expect(execution.read("a")).toBe(8);
  });
});

describe("single runs", () => {
  test("a seed repeats, and another differs", () => {
    const schedule = (seed) => checkRandomly(testThenSet, { threads: 4, seed }).failure.schedule;
    expect(schedule(5)).toEqual(schedule(5));
    expect(schedule(5)).not.toEqual(schedule(6));
  });

  test("stalls are long enough for a bug that needs one thread to be lapped", () => {
    const lapped = toy((memory, { a }) => ({
      enter() {
        const before = memory.load(a);
        if (memory.fetchAdd(a, 1) - before >= 60) throw new Error("lapped");
      },
    }));
    expect(checkRandomly(lapped, { threads: 4, properties: [], runs: 100 }).failure?.message).toMatch(/lapped/);
  });

  test("a scripted schedule passes or fails as it is written", () => {
    expect(checkSchedule(testThenSet, [0, 0, 1, 1]).verdict).toBe("pass");
    expect(checkSchedule(testThenSet, [0, 1, 0, 1]).failure.property).toBe("exclusion");
    expect(() => checkSchedule(testThenSet, [0, 2])).toThrow(/thread must be an integer from 0 to 1/);
  });
});
