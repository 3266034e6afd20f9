import type { Queue } from "../../../src/algorithms/mutex/abortable-fcfs.js";
import { rowBits } from "./atomic-queue.js";

/*
 * The atomic queue, but with a waiter that spins in its own block and is written to at most once by each other thread.
 * So, like `abortable-fcfs`, it has a bounded cost in both models, and any unbounded cost is the group lock's own.
 *
 * Bit q of row p of `rows` says that p is queued and q has not left since p came. `left` is p's copy of that news.
 */
export const queueCells = (declare) => ({ rows: declare.global("rows"), leftOf: declare.perThread("left") });

export function fcfsQueue(memory, { rows, leftOf }, self): Queue {
  const { me, others } = self;
  const { bit, myRow, myColumn, ahead } = rowBits(self);

  return {
    mayJoin: () => true,
    join: () =>
      memory.fold(() => {
        const before = memory.fold(() => ahead(memory.fetchOr(rows, myRow)));
        // This erases stale news, and perhaps fresh news too, which the load makes up for.
        memory.store(leftOf(me), 0);
        return before & memory.load(rows);
      }),
    isHead: (place) => memory.fold(() => (memory.load(leftOf(me)) & place) === place),
    leave: () =>
      memory.fold(() => {
        const waiting = memory.fold(() => memory.fetchAnd(rows, ~(myRow | myColumn)) & myColumn);
        for (const other of others) {
          if (waiting & bit(other, me)) memory.fold(() => void memory.fetchOr(leftOf(other), bit(other, me)));
        }
      }),
  };
}
