import type { Queue } from "../../../src/algorithms/mutex/abortable-fcfs.js";

/*
 * What the Danek-Hadzilacos paper assumes of its mutex, with joining and leaving one step each, for up to 5 threads.
 * It stands in for `abortable-fcfs` where the two together have too many states to search.
 *
 * The one word has a row of bits for each thread. Bit q of row p says that p is queued and q has not left since p came.
 */
export const queueCells = (declare) => declare.global("rows");
const NOT_ZERO = 1 << 30;

export function rowBits({ me, others, threads }) {
  const bit = (row, column) => 1 << (row * threads + column);
  const union = (bits) => bits.reduce((all, each) => all | each, 0);
  return {
    bit,
    myRow: union([me, ...others].map((thread) => bit(me, thread))),
    myColumn: union([me, ...others].map((thread) => bit(thread, me))),
    /** The caller's bits for the threads that are queued in `rows`. */
    ahead: (rows) => union(others.filter((other) => rows & bit(other, other)).map((other) => bit(me, other))),
  };
}

export function fcfsQueue(memory, rows, self): Queue {
  const { myRow, myColumn, ahead } = rowBits(self);
  return {
    mayJoin: () => true,
    // A place is the threads ahead, and a bit that says nothing but keeps it above 0.
    join: () => memory.fold(() => ahead(memory.fetchOr(rows, myRow)) | NOT_ZERO),
    isHead: (place) => memory.fold(() => (memory.load(rows) & place) === 0),
    leave: () => memory.fold(() => void memory.fetchAnd(rows, ~(myRow | myColumn))),
  };
}
