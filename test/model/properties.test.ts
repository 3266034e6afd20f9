import { describe, expect, test } from "vitest";
import { ABORTED, check, checkRandomly, checkSchedule } from "../../dist/model.js";
import peterson from "../../docs/examples/peterson.js";
import { PROPERTIES } from "../../src/model/search/properties.js";
import { flagsOnly, noLock, replay, sleepingLock, spinLock, testThenSet, ticketLock, toy } from "./toys.js";

/** Waits, on its way out, to see the lock free. */
const lingeringExit = toy((memory, { a }) => ({
  enter: () => memory.repeat(() => memory.compareAndSwap(a, 0, 1) === 0),
  exit() {
    memory.store(a, 0);
    memory.until(() => memory.load(a) === 0);
  },
}));

/** For two threads. Announces its session and waits for a rival: one that it saw in its doorway, or any. */
const announcer = (waitsFor: "earlier" | "any") =>
  toy(
    (memory, { a, b, own }, { me }) => ({
      enter(session) {
        const hasRival = () => ![0, session].includes(memory.load(own(1 - me)));
        memory.store(own(me), session);
        if (waitsFor === "any") {
          memory.passDoorway();
          return memory.until(() => !hasRival());
        }
        memory.store([a, b][me], 1);
        const sawRival = hasRival();
        memory.passDoorway();
        if (sawRival) memory.until(() => memory.load([a, b][me]) === 0);
      },
      exit() {
        memory.store(own(me), 0);
        memory.store([b, a][me], 0);
      },
    }),
    { kind: "group" },
  );

/** A gate that only thread 0 has to wait at, and that opens when thread 1 comes, or else when it leaves. */
const gate = (opens: "on entry" | "on exit") =>
  toy(
    (memory, { a }, { me }) => ({
      enter() {
        memory.load(a);
        memory.passDoorway();
        if (me === 0) memory.until(() => memory.load(a) === 1);
        else if (opens === "on entry") memory.store(a, 1);
      },
      exit: () => memory.store(a, 1),
    }),
    { kind: "group" },
  );

/** A spin lock whose waiter, once it has given up or before it looks whether it has, waits for the lock all the same. */
const slowToAbort = (asks: "while waiting" | "afterwards") =>
  toy(
    (memory, { a }) => ({
      enter() {
        const take = () => memory.compareAndSwap(a, 0, 1) === 0;
        if (asks === "while waiting" && memory.untilOrAbort(take)) return;
        memory.until(take);
        if (!memory.abortRequested()) return;
        memory.store(a, 0);
        return ABORTED;
      },
      exit: () => memory.store(a, 0),
    }),
    { abortable: true },
  );

/** Requests pass one at a time through a spin lock, which is not kept while they are inside. */
const turnstile = toy(
  (memory, { a }) => ({
    enter() {
      memory.repeat(() => memory.compareAndSwap(a, 0, 1) === 0);
      memory.store(a, 0);
    },
  }),
  { kind: "group" },
);

const cases = [
  { property: "exclusion", broken: testThenSet, sound: spinLock, steps: 4 },
  { property: "deadlock-freedom", broken: flagsOnly, sound: spinLock, steps: 2 },
  { property: "starvation-freedom", broken: spinLock, sound: peterson, steps: 2 },
  { property: "bounded-exit", broken: lingeringExit, sound: peterson, steps: 2 },
  { property: "bounded-abort", broken: slowToAbort("while waiting"), sound: flagsOnly, steps: 2 },
  { property: "concurrent-occupancy", broken: ticketLock({ kind: "group" }), sound: announcer("any"), steps: 4 },
  { property: "concurrent-entering", broken: ticketLock({ kind: "group" }), sound: announcer("any"), steps: 3 },
  { property: "strong-concurrent-entering", broken: announcer("any"), sound: announcer("earlier"), steps: 2 },
  { property: "fcfs", broken: spinLock, sound: ticketLock(), steps: 4 },
  { property: "fife", broken: gate("on exit"), sound: gate("on entry"), steps: 2 },
  { property: "bounded-overtaking", broken: spinLock, sound: ticketLock(), steps: 6 },
] as const;

test("every property has a case", () => {
  expect(cases.map(({ property }) => property)).toEqual(PROPERTIES);
});

describe.each(cases)("$property", ({ property, broken, sound, steps }) => {
  const options = { properties: [property] };

  test("is refuted by a shortest schedule, which replays", () => {
    const result = check(broken, options);
    expect(result).toMatchObject({ verdict: "fail", failure: { property } });
    expect(result.failure.schedule).toHaveLength(steps);
    replay(broken, result);
  });

  test("holds for a sound lock", () => {
    expect(check(sound, options).verdict).toBe("pass");
  });

  if (property === "starvation-freedom") return;

  test("is refuted by random runs, and not for a sound lock", () => {
    const result = checkRandomly(broken, { ...options, runs: 50, aborts: property === "bounded-abort" });
    expect(result.failure?.property).toBe(property);
    replay(broken, result);
    expect(checkRandomly(sound, { ...options, runs: 10 })).toMatchObject({ verdict: "incomplete", runs: 10 });
  });

  test("is refuted along the search's schedule", () => {
    const { schedule, loop = [] } = check(broken, options).failure;
    expect(checkSchedule(broken, [...schedule, ...loop.slice(0, 1)], options).failure?.property).toBe(property);
  });
});

test("a lock that does nothing lets two sessions in, but one session is no conflict", () => {
  const group = { ...noLock, kind: "group" } as const;
  expect(check(group).failure.schedule).toEqual([
    { thread: 0, session: 1 },
    { thread: 1, session: 2 },
  ]);
  expect(check(group, { sessions: 1 }).verdict).toBe("pass");
  expect(check(group, { sessionsOf: [[2], [2]] }).verdict).toBe("pass");
  expect(check(group, { passages: [1, 0] }).verdict).toBe("pass");
  expect(check(noLock, { threads: 1 }).verdict).toBe("pass");
});

test("the exclusive session conflicts with itself", () => {
  const group = { ...noLock, kind: "group", supportsExclusive: true } as const;
  expect(check(group, { sessions: 1, exclusive: true }).verdict).toBe("fail");
  expect(check(group, { sessionsOf: [[-1], [-1]] }).verdict).toBe("fail");
});

test("a loop is unbounded even if the thread would get through it alone", () => {
  const retrying = toy((memory, { a }) => ({
    enter() {},
    exit: () =>
      memory.repeat(() => {
        const seen = memory.load(a);
        return memory.compareAndSwap(a, seen, 1 - seen) === seen;
      }),
  }));
  const result = check(retrying, { properties: ["bounded-exit"] });
  expect(new Set(replay(retrying, result).loop.map(({ thread }) => thread))).toEqual(new Set([0, 1]));
});

describe("bounded abort", () => {
  const options = { properties: ["bounded-abort"], aborts: true } as const;

  test("is all that is wrong with a lock whose abort waits for its turn", () => {
    const lock = slowToAbort("while waiting");
    expect(check(lock).verdict).toBe("pass");
    expect(check(lock, options).failure.message).toMatch(/after it has given up/);
  });

  test.each([check, checkRandomly])("cannot be had by not asking whether the caller has given up", (run) => {
    expect(run(slowToAbort("afterwards"), options).failure.message).toMatch(/without a chance to give up/);
  });

  test("allows a sleep that giving up ends, and no other", () => {
    expect(check(sleepingLock(), options).verdict).toBe("pass");
    const deaf = toy((memory, { a }) => ({ enter: () => void memory.sleep(a, 0, 5, false) }));
    expect(check(deaf, options).failure).toMatchObject({ property: "bounded-abort", loop: [] });
  });

  test("is never said to hold where nobody gives up", () => {
    expect(() => check(flagsOnly, { ...options, aborts: false })).toThrow(/nobody gives up/);
    const claiming = { ...flagsOnly, guarantees: ["exclusion", "bounded-abort"] };
    expect(check(claiming, { aborts: false }).properties).toEqual(["exclusion"]);
  });
});

describe("concurrent occupancy", () => {
  const verdicts = (lock, bounds) =>
    ["starvation-freedom", "concurrent-occupancy", "concurrent-entering"].map(
      (property) => check(lock, { ...bounds, sessions: 1, properties: [property] }).verdict,
    );

  test("does not count on a holder's leaving, as starvation freedom does", () => {
    expect(verdicts(ticketLock({ kind: "group" }), {})).toEqual(["pass", "fail", "fail"]);
  });

  test("allows a wait for a thread that is on its way in, as concurrent entering does not", () => {
    expect(verdicts(turnstile, { passages: 2 })).toEqual(["pass", "pass", "fail"]);
  });

  test("fails if friends can overtake for ever", () => {
    expect(verdicts(turnstile, {})).toEqual(["fail", "fail", "fail"]);
  });
});

test("a thread may stay idle for ever, which stops a lock that takes turns", () => {
  const alternation = toy((memory, { a }, { me }) => ({
    enter: () => memory.until(() => memory.load(a) === me),
    exit: () => memory.store(a, 1 - me),
  }));
  expect(check(alternation).failure).toMatchObject({ schedule: [{ thread: 1 }], loop: [{ thread: 1 }] });
});

test("a livelock is a deadlock", () => {
  const polite = toy((memory, { own }, { me }) => ({
    enter: () =>
      memory.repeat(() => {
        memory.store(own(me), 1);
        if (memory.load(own(1 - me)) === 0) return true;
        memory.store(own(me), 0);
        return false;
      }),
    exit: () => memory.store(own(me), 0),
  }));
  const result = check(polite);
  expect(result.failure.property).toBe("deadlock-freedom");
  expect(
    replay(polite, result)
      .loop.map(({ thread }) => thread)
      .sort(),
  ).toEqual([0, 0, 0, 1, 1, 1]);
});

test("starvation's loop is fair: the victim keeps trying while the other keeps entering", () => {
  const result = check(spinLock, { properties: ["starvation-freedom"] });
  const { loop } = replay(spinLock, result);
  expect(new Set(loop.map(({ thread }) => thread))).toEqual(new Set([0, 1]));
  expect(loop.filter(({ to }) => to === "critical")).toHaveLength(1);
  expect(check(spinLock, { properties: ["starvation-freedom"], passages: 3 }).verdict).toBe("pass");
});

test("the overtaking bound is exact", () => {
  const options = { threads: 3, properties: ["bounded-overtaking"] } as const;
  expect(check(ticketLock(), options).verdict).toBe("pass");
  expect(check(ticketLock({ overtakingBound: () => 1 }), options).verdict).toBe("fail");
});

test("FCFS cannot be had by an unbounded doorway, or by having none", () => {
  const lateDoorway = toy((memory, { a }) => ({
    enter() {
      memory.repeat(() => memory.compareAndSwap(a, 0, 1) === 0);
      memory.passDoorway();
    },
    exit: () => memory.store(a, 0),
  }));
  expect(check(lateDoorway, { properties: ["fcfs"] }).failure.message).toMatch(/doorway/);
  expect(() => check(noLock, { properties: ["fcfs"] })).toThrow(/never calls passDoorway/);
});

test("strong concurrent entering binds once the earlier rivals have gone", () => {
  // Thread 0 looks at thread 2 only if it found thread 1 about, and then waits for it however late it came.
  const lock = toy(
    (memory, { own }, { me }) => ({
      enter() {
        memory.store(own(me), 1);
        if (me !== 0) return;
        const found = memory.load(own(1));
        memory.passDoorway();
        if (found) memory.until(() => memory.load(own(2)) === 0);
      },
      exit: () => memory.store(own(me), 0),
    }),
    { kind: "group" },
  );
  const result = check(lock, { threads: 3, sessionsOf: [[1], [2], [2]], properties: ["strong-concurrent-entering"] });
  expect(result.failure.schedule.map(({ thread }) => thread).sort()).toEqual([0, 0, 1, 1]);
});
