import type { Queue } from "../../../src/algorithms/mutex/abortable-fcfs.js";

/*
 * What the Danek-Hadzilacos paper assumes of its mutex, with joining and leaving one step each, for up to 5 threads.
 * It stands in for `abortable-fcfs` where the two together have too many states to search.
 *
 * The one word has a row of bits for each thread. Bit q of row p says that p is queued and q has not left since p came.
 */
export const queueCells = (declare) => declare.global("rows");

export function fcfsQueue(memory, rows, { me, threads }): Queue {
  const everyone = Array.from({ length: threads }, (_, thread) => thread);
  const bit = (row, column) => 1 << (row * threads + column);
  const union = (bits) => bits.reduce((all, each) => all | each, 0);
  const myRow = union(everyone.map((thread) => bit(me, thread)));
  const myColumn = union(everyone.map((thread) => bit(thread, me)));

  return {
    mayJoin: () => true,
    // A place is the caller's own bit, and those of the threads ahead of it.
    join: () =>
      memory.fold(() => {
        const before = memory.fetchOr(rows, myRow);
        return union(everyone.filter((q) => q === me || before & bit(q, q)).map((q) => bit(me, q)));
      }),
    isHead: (place) => memory.fold(() => (memory.load(rows) & place) === bit(me, me)),
    leave: () => memory.fold(() => void memory.fetchAnd(rows, ~(myRow | myColumn))),
  };
}
