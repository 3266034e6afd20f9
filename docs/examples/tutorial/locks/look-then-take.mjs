export default {
  name: "look, then take",
  kind: "mutex",
  cells: (declare) => ({ taken: declare.global("taken") }),

  protocol: (memory, { taken }) => ({
    enter() {
      memory.until(() => memory.load(taken) === 0); // Wait until it is free,
      memory.store(taken, 1); // and then take it.
    },
    exit() {
      memory.store(taken, 0);
    },
  }),
};
