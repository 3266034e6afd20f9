// The CLH queue lock (Craig, 1993; Magnusson, Landin and Hagersten, 1994), which keeps state between passages.
export default {
  name: "my-clh",
  kind: "mutex",
  guarantees: ["exclusion", "starvation-freedom", "bounded-exit", "fcfs"],

  cells: (declare, { threads }) => ({
    busy: declare.globalArray("busy", threads + 1),
    tail: declare.global("tail", { initial: threads }),
    nodeOf: declare.perThread("node", { initial: (thread) => thread }),
  }),

  protocol: (memory, { busy, tail, nodeOf }, { me }) => ({
    enter() {
      const mine = memory.load(nodeOf(me));
      memory.store(busy(mine), 1);
      const ahead = memory.exchange(tail, mine);
      memory.passDoorway();
      memory.until(() => memory.load(busy(ahead)) === 0);
      return { mine, ahead };
    },
    exit({ mine, ahead }) {
      memory.store(busy(mine), 0);
      memory.store(nodeOf(me), ahead);
    },
  }),
};
