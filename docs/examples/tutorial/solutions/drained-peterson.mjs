// Peterson's lock, made safe for store buffers.
export default {
  name: "Peterson's lock, drained",
  kind: "mutex",
  cells: (declare) => ({
    wants: declare.perThread("wants"),
    last: declare.global("last"),
  }),

  protocol: (memory, { wants, last }, { me }) => ({
    enter() {
      memory.store(wants(me), 1);
      memory.exchange(last, me); // Waits until the buffer is empty.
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
