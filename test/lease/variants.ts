// The shipped `lease`, driven as the lock classes drive it. Each takes the entry or a mutant of it.
import { ABORTED, EXCLUSIVE_SESSION } from "../../src/algorithms/algorithm.js";
import { READING_SESSION } from "../../src/algorithms/group/lease/cells.js";
import { chancesOf, HELD, LEASE } from "../../src/algorithms/group/lease/word.js";
import { isDamaged } from "../../src/algorithms/parts/damage.js";
import { GAVE_UP, WOKEN } from "../../src/memory/memory.js";

export const PROGRESS = ["exclusion", "deadlock-freedom", "starvation-freedom"];

function driving(lease, drive, extraCells = () => ({}), config = {}) {
  return {
    ...lease,
    cells: (declare, given) => ({ ...lease.cells(declare, { ...given, ...config }), ...extraCells(declare) }),
    protocol(memory, cells, self) {
      const inner = lease.protocol(memory, cells, self);
      return {
        enter: (session) => inner.enter(session),
        exit: () => inner.exit(),
        recover: () => inner.recover(),
        ...drive(inner, memory, cells, self),
      };
    },
  };
}

/** Every request is async, and may be passed over once. */
export const asynchronous = (lease) => driving(lease, (inner) => ({ enter: (session) => inner.enter(session, [], 1) }));

/** For `stalls`. The others rightly wait for a waiter with no chance left, so that one spins, and cannot stall. */
export function withChancesLeft(lease) {
  const { protocol, ...entry } = asynchronous(lease);
  return {
    ...entry,
    protocol(memory, cells, self) {
      const sleep = (...args) =>
        memory.fold(() => chancesOf(memory.load(cells.word(self.me)))) > 0 ? memory.sleep(...args) : WOKEN;
      const view = new Proxy(memory, { get: (_, name) => (name === "sleep" ? sleep : memory[name].bind(memory)) });
      return protocol(view, cells, self);
    },
  };
}

/** Sessions of three words with one key, so that a reading can tear and spell a third session. */
export const longSessions = (lease) => {
  const tails = { 1: [1, 1], 2: [2, 2], 3: [1, 2] };
  return driving(lease, (inner) => ({ enter: (session) => inner.enter(-9, tails[session]) }), undefined, {
    sessionWords: 2,
  });
};

/** Thread 0 first holds session 1 and reserves a place behind that hold, as for a second task of its own. Or all do. */
export const reserving = (lease, isEveryThread = false) =>
  driving(lease, (inner, memory, _, { me }) => ({
    enter(session) {
      if (me !== 0 && !isEveryThread) return inner.enter(session);
      if (memory.fold(() => inner.enter(1) === ABORTED)) return ABORTED;
      memory.fold(() => void inner.reserve(1));
      const isCancelled = memory.abortRequested();
      if (isCancelled) inner.leaveQueue();
      memory.fold(() => void inner.exit());
      if (isCancelled) return ABORTED;
      const name = { key: session, tail: [] };
      inner.publish(name, []);
      return waitAgain(inner, name);
    },
  }));

function waitAgain(inner, name) {
  if (inner.waitAgain(name)) return undefined;
  inner.leaveQueue();
  return ABORTED;
}

/**
 * Thread 0 waits for session 1 as an async request does. If that is interrupted, a blocking call waits in the same place
 * for the session asked for. Once inside it reserves the front for the async request, and goes in again from there.
 * With `isForSame` that place is for session 1, which it then holds, and may still be used for another.
 */
export const interrupted = (lease, isForSame = false) => {
  const { protocol, ...entry } = lease;
  return {
    ...entry,
    protocol(memory, cells, self) {
      const inner = protocol(memory, cells, self);
      // Its every sleep is cut short, as by the blocking call.
      const cut = { sleep: () => GAVE_UP };
      const view = new Proxy(memory, { get: (_, name) => cut[name] ?? memory[name].bind(memory) });
      const async = protocol(view, cells, self);
      const named = (key) => {
        const name = { key, tail: [] };
        inner.publish(name, []);
        return name;
      };
      return {
        enter(session) {
          if (self.me !== 0) return inner.enter(session);
          if (
            !memory.fold(() => async.wait(named(1), 0)) &&
            memory.fold(() => waitAgain(inner, named(isForSame ? 1 : session)) === ABORTED)
          )
            return ABORTED;
          memory.fold(() => void inner.reserve(0, isForSame));
          inner.goFirst();
          memory.fold(() => void inner.exit());
          return waitAgain(inner, named(session));
        },
        exit: () => inner.exit(),
      };
    },
  };
};

export const interruptedByFriend = (lease) => interrupted(lease, true);

/** Thread 1 passes over thread 0 before each request, as a try does if that is late. */
export const passing = (lease) =>
  driving(lease, (inner, memory, _, { me }) => ({
    enter(session) {
      if (me === 1) memory.fold(() => void inner.neighbours.passOver(0));
      return inner.enter(session, [], 1);
    },
  }));

/** Thread 0, while holding, waits to start a second hold. The others may wait for it only if they can give up. */
export const sharing = (lease) =>
  driving(lease, (inner, memory, _, { me }) => ({
    enter(session) {
      if (memory.fold(() => inner.enter(session) === ABORTED)) return ABORTED;
      const name = { key: session, tail: [] };
      if (me !== 0 || inner.mayShare(name) || inner.waitToShare(name)) return undefined;
      inner.exit();
      return ABORTED;
    },
  }));

/**
 * Throws if a hold that began after a writer was recovered is not abandoned, or one is with no writer dead.
 * As in the lock classes, a resumed hold does not look. With `hasReaders`, session 1 reads.
 */
export const reporting = (lease, hasReaders = false) =>
  driving(
    lease,
    (inner, memory, { session: named, word, damage, writing, dying, damaged, knows }, { me }) => ({
      enter(session) {
        const key = hasReaders ? (session === 1 ? READING_SESSION : EXCLUSIVE_SESSION) : session;
        const wasDamaged = memory.load(damaged);
        const isResumed = memory.fold(() => !memory.load(knows(me)) && inner.resume({ key, tail: [] }));
        // `resume` has named the session, under a lease that is not for it.
        if (!isResumed) memory.fold(() => void memory.fetchAnd(word(me), ~LEASE));
        if (!isResumed && memory.fold(() => inner.enter(key) === ABORTED)) return ABORTED;
        const abandoned = !isResumed && isDamaged(memory.load(damage));
        if (abandoned) memory.store(knows(me), 1);
        if (wasDamaged && !abandoned) throw new Error("A death went unreported.");
        if (abandoned && !memory.load(dying)) throw new Error("Abandoned, but no writer died holding.");
        if (key !== READING_SESSION) memory.store(writing(me), 1);
        return undefined;
      },
      exit() {
        memory.store(writing(me), 0);
        inner.exit();
      },
      recover() {
        if (memory.fold(() => memory.load(word(me)) & HELD && memory.load(named(me)) !== READING_SESSION))
          memory.store(dying, 1);
        inner.recover();
        if (memory.load(writing(me))) memory.store(damaged, 1);
      },
    }),
    (declare) => ({
      writing: declare.perThread("writing"),
      knows: declare.perThread("knows"),
      dying: declare.global("dying"),
      damaged: declare.global("damaged"),
    }),
  );
