export default {
  name: "doorbell",
  kind: "mutex",
  cells: (declare) => ({
    taken: declare.global("taken"),
    bell: declare.global("bell"),
  }),

  protocol: (memory, { taken, bell }) => ({
    enter() {
      memory.repeat(() => {
        if (memory.compareAndSwap(taken, 0, 1) === 0) return true;
        // If bell is 0, sleep on it until notified.
        memory.sleep(bell, 0, Infinity, false);
        return false;
      });
    },
    exit() {
      memory.store(taken, 0);
      memory.notify(bell);
    },
  }),
};
