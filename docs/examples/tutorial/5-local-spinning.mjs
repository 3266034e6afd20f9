import { check, simulate } from "group-mutex/model";

/** Every waiter watches the same word. */
const oneDisplay = {
  name: "one display",
  kind: "mutex",
  cells: (declare) => ({ next: declare.global("next"), serving: declare.global("serving") }),
  protocol: (memory, { next, serving }) => ({
    enter() {
      const ticket = memory.fetchAdd(next, 1);
      memory.until(() => memory.load(serving) === ticket);
    },
    exit() {
      memory.fetchAdd(serving, 1);
    },
  }),
};

/** Every waiter leaves its name under its ticket, and watches a word of its own. */
const buzzers = {
  name: "a buzzer each",
  kind: "mutex",
  cells: (declare, { threads }) => ({
    ...oneDisplay.cells(declare),
    names: declare.globalArray("names", threads),
    buzzerOf: declare.perThread("buzzer"),
  }),
  protocol: (memory, { next, serving, names, buzzerOf }, { me, threads }) => ({
    enter() {
      const ticket = memory.fetchAdd(next, 1);
      memory.store(names(ticket % threads), me);
      memory.repeat(() => {
        const buzzes = memory.load(buzzerOf(me));
        if (memory.load(serving) === ticket) return true;
        memory.until(() => memory.load(buzzerOf(me)) !== buzzes);
        return false;
      });
    },
    exit() {
      const ticket = memory.fetchAdd(serving, 1) + 1;
      memory.fetchAdd(buzzerOf(memory.load(names(ticket % threads))), 1);
    },
  }),
};

console.log(`${buzzers.name}, 3 threads, 1 request each: ${check(buzzers, { threads: 3, passages: 1 }).verdict}`);

for (const model of ["cc", "dsm"]) {
  for (const lock of [oneDisplay, buzzers]) {
    const costs = [4, 8, 16].map((threads) => {
      const { mean, unbounded } = simulate(lock, { threads, model, passages: 100, seed: 1 });
      return `${threads} threads ${unbounded ? "unbounded" : Math.round(mean)}`;
    });
    console.log(`${model}, ${lock.name}: ${costs.join(", ")}`);
  }
}
