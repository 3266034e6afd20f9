export default {
  name: "sleeping lock",
  kind: "mutex",
  cells: (declare) => ({ taken: declare.global("taken") }),

  protocol: (memory, { taken }) => ({
    enter() {
      memory.repeat(() => {
        if (memory.compareAndSwap(taken, 0, 1) === 0) return true;
        // Sleep only if the lock is still taken.
        memory.sleep(taken, 1, Infinity, false);
        return false;
      });
    },
    exit() {
      memory.store(taken, 0);
      memory.notify(taken);
    },
  }),
};
