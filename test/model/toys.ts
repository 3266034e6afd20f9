import { expect } from "vitest";
import { ABORTED, type Algorithm, Execution, GAVE_UP } from "../../dist/model.js";

export const FOR_EVER = Number.POSITIVE_INFINITY;

/** A lock over three global cells `a`, `b` and `c`, and one cell `own` for each thread. */
export function toy(protocol, more = {}): Algorithm {
  return {
    name: "toy",
    kind: "mutex",
    cells: (declare) => ({
      a: declare.global("a"),
      b: declare.global("b"),
      c: declare.global("c"),
      own: declare.perThread("own"),
    }),
    protocol: (memory, cells, self) => ({ exit() {}, ...protocol(memory, cells, self) }),
    ...more,
  };
}

export const noLock = toy(() => ({ enter() {} }));

export const testThenSet = toy((memory, { a }) => ({
  enter() {
    memory.until(() => memory.load(a) === 0);
    memory.store(a, 1);
  },
  exit: () => memory.store(a, 0),
}));

export const spinLock = toy((memory, { a }) => ({
  enter() {
    memory.passDoorway();
    memory.repeat(() => memory.compareAndSwap(a, 0, 1) === 0);
  },
  exit: () => memory.store(a, 0),
}));

/** Two threads that raise a flag and wait for the other's to fall. */
export const flagsOnly = toy(
  (memory, { own }, { me }) => ({
    enter() {
      memory.store(own(me), 1);
      if (memory.untilOrAbort(() => memory.load(own(1 - me)) === 0)) return;
      memory.store(own(me), 0);
      return ABORTED;
    },
    exit: () => memory.store(own(me), 0),
  }),
  { abortable: true },
);

/** Tickets modulo the number of threads. With `kind: "group"` it is a group lock that shares nothing. */
export function ticketLock(more = {}) {
  return toy(
    (memory, { a: next, b: serving }, { threads }) => ({
      enter() {
        const ticket = memory.fold(() => memory.fetchAdd(next, 1));
        memory.passDoorway();
        if (ticket === threads - 1) memory.fold(() => void memory.fetchAdd(next, -threads));
        memory.until(() => memory.load(serving) === ticket % threads);
        return ticket % threads;
      },
      exit: (ticket) => memory.store(serving, (ticket + 1) % threads),
    }),
    more,
  );
}

/** A lock word on which waiters sleep. */
export function sleepingLock({ notifies = true, limit = FOR_EVER } = {}) {
  return toy((memory, { a }) => ({
    enter() {
      const attempt = () => {
        if (memory.compareAndSwap(a, 0, 1) === 0) return "in";
        return memory.sleep(a, 1, limit, true) === GAVE_UP ? "out" : "again";
      };
      return memory.iterate("again", attempt, (outcome) => outcome !== "again") === "out" ? ABORTED : undefined;
    },
    exit() {
      memory.store(a, 0);
      if (notifies) memory.notify(a);
    },
  }));
}

/** Replays a failure, and shows that its loop comes back to where it began. */
export function replay(algorithm, { bounds, failure }) {
  const execution = new Execution(algorithm, bounds);
  const snapshot = () => [
    execution.memory(),
    Array.from({ length: bounds.threads }, (_, each) => execution.thread(each)),
  ];
  const events = execution.run(JSON.parse(JSON.stringify(failure.schedule)));
  const before = snapshot();
  const loop = execution.run(failure.loop ?? []);
  expect(snapshot()).toEqual(before);
  return { execution, events, loop };
}
