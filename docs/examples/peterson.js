// Peterson's lock (1981), for two threads. Copy this file, and check it with: npx group-mutex check peterson.js
export default {
  name: "peterson",
  kind: "mutex",
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "fcfs"],

  cells: (declare) => ({
    wants: declare.perThread("wants"),
    yielder: declare.global("yielder"),
  }),

  protocol(memory, { wants, yielder }, { me, threads }) {
    if (threads !== 2) throw new RangeError("Peterson's lock is for two threads.");
    const other = 1 - me;
    return {
      enter() {
        memory.store(wants(me), 1);
        memory.store(yielder, me);
        memory.passDoorway();
        memory.until(() => memory.load(wants(other)) === 0 || memory.load(yielder) !== me);
      },
      exit() {
        memory.store(wants(me), 0);
      },
    };
  },
};
