// Gary Peterson's lock (1981), for two threads.
export default {
  name: "Peterson's lock",
  kind: "mutex",
  cells: (declare) => ({
    wants: declare.perThread("wants"),
    last: declare.global("last"),
  }),

  protocol: (memory, { wants, last }, { me }) => ({
    enter() {
      memory.store(wants(me), 1);
      memory.store(last, me); // If both want in, the last to come waits.
      memory.until(() => {
        if (memory.load(wants(1 - me)) === 0) return true;
        return memory.load(last) !== me;
      });
    },
    exit() {
      memory.store(wants(me), 0);
    },
  }),
};
