export default {
  name: "spin lock",
  kind: "mutex",
  cells: (declare) => ({ taken: declare.global("taken") }),

  protocol: (memory, { taken }) => ({
    enter() {
      memory.repeat(() => memory.compareAndSwap(taken, 0, 1) === 0);
    },
    exit() {
      memory.store(taken, 0);
    },
  }),
};
