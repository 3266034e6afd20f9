import { check } from "group-mutex/model";

const FREE = 0;
const TAKEN = 1;

const spinLock = {
  name: "spin lock",
  kind: "mutex",
  cells: (declare) => ({ lock: declare.global("lock") }),
  protocol: (memory, { lock }) => ({
    enter() {
      memory.repeat(() => memory.compareAndSwap(lock, FREE, TAKEN) === FREE);
    },
    exit() {
      memory.store(lock, FREE);
    },
  }),
};

/** Numbers go round, like those in a shop. There are as many as threads, so no two waiters hold the same. */
const ticketLock = {
  name: "ticket lock",
  kind: "mutex",
  cells: (declare) => ({ next: declare.global("next"), serving: declare.global("serving") }),
  protocol: (memory, { next, serving }, { threads }) => ({
    enter() {
      const ticket = memory.fetchAdd(next, 1) % threads;
      memory.passDoorway();
      memory.until(() => memory.load(serving) === ticket);
    },
    exit() {
      const following = (memory.load(serving) + 1) % threads;
      if (following === 0) memory.fetchAdd(next, -threads);
      memory.store(serving, following);
    },
  }),
};

function report(lock, property) {
  const { verdict, failure } = check(lock, { threads: 3, properties: [property] });
  console.log(`${lock.name}, ${property}: ${verdict}. ${failure?.message ?? ""}`.trim());
}

report(spinLock, "exclusion");
report(spinLock, "deadlock-freedom");
report(spinLock, "starvation-freedom");
report(ticketLock, "exclusion");
report(ticketLock, "starvation-freedom");
report(ticketLock, "fcfs");
