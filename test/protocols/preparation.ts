import { ABORTED, EXCLUSIVE_SESSION } from "../../src/algorithms/algorithm.js";
import { lease } from "../../src/algorithms/group/lease/lease.js";

/** Names with one key and two words, so that a reading can tear. */
const nameOf = (session) =>
  session === EXCLUSIVE_SESSION ? { key: session, tail: [] } : { key: -9, tail: [session, session] };

const HALF_LOADED = 9;

/** A group lock whose entry, exit and recovery are one step each, so that the search is spent on the preparation. */
export const atomicLock = {
  cells: (declare) => ({ inside: declare.global("inside") }),
  protocol(memory, { inside }, { me }) {
    const leave = () => memory.fold(() => void memory.fetchAnd(inside, ~(1 << me)));
    const join = (session) => {
      const word = memory.load(inside);
      const holders = word & 0xff;
      if (holders !== 0 && (session === EXCLUSIVE_SESSION || word >> 8 !== session)) return false;
      return memory.compareAndSwap(inside, word, (session << 8) | holders | (1 << me)) === word;
    };
    return { enter: (session) => memory.repeat(() => join(session)), exit: leave, recover: leave };
  },
};

/**
 * Every passage takes `lock` and prepares, and its critical section is the use of the resource. The work takes two steps.
 * It throws wherever the checker has the caller give up.
 */
export const preparing = ({ declarePreparation, NOTHING, Preparation }, lock = atomicLock) => ({
  name: "preparing",
  kind: "group",
  abortable: true,
  supportsExclusive: true,
  checkedCounterLimit: lease.checkedCounterLimit,
  cells: (declare, config) => ({
    lock: lock.cells(declare.scope("lock"), config),
    preparation: declarePreparation(declare, 2),
    resource: declare.global("resource"),
  }),
  protocol(memory, cells, self) {
    const inner = lock.protocol(memory, cells.lock, self);
    const preparation = new Preparation(memory, cells.preparation, self.me);

    function work(session) {
      const previous = memory.fold(() =>
        preparation.begin() === NOTHING ? 0 : memory.load(cells.preparation.name + 1),
      );
      const found = memory.exchange(cells.resource, HALF_LOADED);
      if (previous === session) throw new Error("It was prepared twice.");
      if (previous !== 0 && previous !== found) throw new Error("`previous` is wrong.");
      if (memory.abortRequested()) return false;
      if (memory.exchange(cells.resource, session) !== HALF_LOADED) throw new Error("Two prepared at once.");
      return !memory.abortRequested();
    }

    function prepare(session) {
      const need = preparation.wait(nameOf(session));
      if (need !== "to-prepare") return need === "prepared";
      const isDone = memory.fold(() => work(session));
      preparation.finish(isDone ? nameOf(session) : undefined);
      return isDone;
    }

    return {
      enter(session) {
        if (memory.fold(() => inner.enter(session) === ABORTED)) return ABORTED;
        if (memory.fold(() => prepare(session))) return undefined;
        inner.exit();
        return ABORTED;
      },
      exit: () => inner.exit(),
      recover() {
        memory.fold(() => void inner.recover());
        preparation.recover();
      },
    };
  },
});

export const usesItsOwnSession = (view) =>
  Array.from({ length: view.threads }, (_, thread) => thread).every(
    (thread) => view.phase(thread) !== "critical" || view.read("resource") === view.session(thread),
  ) || "A holder works on a resource that is not loaded for it.";
