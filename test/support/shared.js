// Helpers that tests use both on their own thread and inside workers. None relies on the lock under test.

export const sharedInts = (length) => new Int32Array(new SharedArrayBuffer(4 * length));

export const block = (ms) => Atomics.wait(sharedInts(1), 0, 0, ms);

export const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function raise(cells, index = 0) {
  const count = Atomics.add(cells, index, 1) + 1;
  Atomics.notify(cells, index);
  return count;
}

/** Blocks until a cell has reached `count`. False if `ms` passed first. */
export function blockUntil(cells, index = 0, count = 1, ms = 30_000) {
  const deadline = performance.now() + ms;
  for (let seen = Atomics.load(cells, index); seen < count; seen = Atomics.load(cells, index)) {
    if (performance.now() > deadline) return false;
    Atomics.wait(cells, index, seen, 100);
  }
  return true;
}

/** Numbers in [0, 1) from a seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/**
 * An independent judge of exclusion. Cell 0 counts conflicts and cell `s` the holders of session `s`.
 * Session 1 stands for `EXCLUSIVE`.
 */
export const JUDGE_EXCLUSIVE = 1;

export function checkIn(judge, session) {
  const company = Atomics.add(judge, session, 1);
  if (session === JUDGE_EXCLUSIVE && company > 0) Atomics.add(judge, 0, 1);
  for (let other = 1; other < judge.length; other++) {
    if (other !== session && Atomics.load(judge, other) > 0) Atomics.add(judge, 0, 1);
  }
}

export const checkOut = (judge, session) => Atomics.sub(judge, session, 1);

const ATOMICS = ["load", "store", "exchange", "compareExchange", "add", "and", "or", "notify", "wait", "waitAsync"];

/** Calls `before(words, name, cell)` ahead of each `Atomics` operation of this thread. Returns what undoes that. */
export function interceptAtomics(before) {
  const originals = Object.fromEntries(ATOMICS.map((name) => [name, Atomics[name]]));
  for (const name of ATOMICS) {
    Atomics[name] = (words, ...rest) => {
      before(words, name, rest[0]);
      return originals[name](words, ...rest);
    };
  }
  return () => Object.assign(Atomics, originals);
}

export function countAccesses(act, counts = () => true) {
  let accesses = 0;
  const restore = interceptAtomics((words) => {
    if (counts(words)) accesses++;
  });
  try {
    act();
  } finally {
    restore();
  }
  return accesses;
}

/** A `Mutex`'s five ways in, on any class: for `EXCLUSIVE`, for one key, or for one permit. */
export function waysInto(lock) {
  const first = { GroupMutex: [Symbol.for("group-mutex.EXCLUSIVE")], KeyedLock: ["key"] }[lock.handle.kind] ?? [];
  const methods = ["acquire", "acquireSync", "tryAcquire", "run", "runSync"];
  return Object.fromEntries(methods.map((method) => [method, (...rest) => lock[method](...first, ...rest)]));
}
