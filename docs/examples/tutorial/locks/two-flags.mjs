export default {
  name: "two flags",
  kind: "mutex",
  cells: (declare) => ({ wants: declare.perThread("wants") }),

  // For two threads: `me` is 0 or 1, so the other is `1 - me`.
  protocol: (memory, { wants }, { me }) => ({
    enter() {
      memory.store(wants(me), 1);
      memory.until(() => memory.load(wants(1 - me)) === 0);
    },
    exit() {
      memory.store(wants(me), 0);
    },
  }),
};
