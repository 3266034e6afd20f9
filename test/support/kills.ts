import { Condition, GroupMutex, KeyedLock, Mutex, RwLock, Semaphore } from "group-mutex";
import { expect } from "vitest";
import { delay, seeded, sharedInts } from "./shared.js";
import { eventually, inThread } from "./threads.js";

const WORKERS = 4;

/**
 * Terminates workers at random while they contend for each kind of lock in turn.
 *
 * Each worker writes its session into a cell of its own while inside, so a dead one's mark can be wiped at its exit.
 * `unreported` counts deaths with a writer's mark standing after which no hold was `abandoned`. With `isFake` the
 * workers use a lock that does nothing.
 */
export async function killAtRandom({ kills, seed, isFake = false }) {
  const random = seeded(seed);
  const tally = { conflicts: 0, unreported: 0, deathsInside: 0 };
  const options = { maxThreads: 6 };
  const locks = [
    new GroupMutex(options),
    new Mutex(options),
    new RwLock(options),
    new KeyedLock({ ...options, maxKeys: 8 }),
    new Semaphore(4, options),
  ];
  for (const lock of locks) {
    const cells = { marks: sharedInts(WORKERS), passages: sharedInts(WORKERS), conflicts: sharedInts(1) };
    const start = (index) => inThread(contend, { handle: lock.handle, index, isFake, seed: random() * 1e9, ...cells });
    const threads = Array.from({ length: WORKERS }, (_, index) => start(index));
    const everyoneMoves = () => {
      const before = cells.passages.slice();
      return eventually(() => before.every((count, index) => Atomics.load(cells.passages, index) !== count));
    };

    for (let kill = 0; kill < kills / locks.length; kill++) {
      await everyoneMoves();
      await delay(random() * 3);
      const index = Math.floor(random() * WORKERS);
      let mark = 0;
      // Ahead of the lock's own listener, which lets the next session in.
      threads[index].worker.prependListener("exit", () => {
        mark = Atomics.exchange(cells.marks, index, 0);
      });
      await threads[index].worker.terminate();

      const wasWriting = mark !== 0 && !(lock.read && mark > 1);
      const inspect = (hold) => {
        if (wasWriting && !hold.abandoned) tally.unreported++;
        hold.markConsistent();
      };
      const patient = { timeout: 30_000, ...(lock instanceof Semaphore && { permits: 4 }) };
      const first =
        { GroupMutex: ["main"], KeyedLock: [["key", ...(lock.inspect?.().abandoned ?? [])]] }[lock.handle.kind] ?? [];
      await (lock.write ?? lock).run(...first, inspect, patient);
      tally.deathsInside += Number(mark !== 0);
      threads[index] = start(index);
    }
    await everyoneMoves();
    tally.conflicts += cells.conflicts[0];
    for (const { worker } of threads) {
      worker.prependListener("exit", () => cells.marks.fill(0));
      await worker.terminate();
    }
  }
  return tally;
}

async function contend(tools, { handle, index, isFake, seed, marks, passages, conflicts }) {
  const lock = tools[handle.kind].from(handle);
  const random = tools.seeded(seed);
  const EXCLUDES = 1;
  for (;;) {
    const mark =
      handle.kind === "Mutex"
        ? EXCLUDES
        : 1 + Math.floor(random() * (lock.read || handle.kind === "Semaphore" ? 2 : 3));
    const target = lock.read ? (mark === EXCLUDES ? lock.write : lock.read) : lock;
    const session = mark === EXCLUDES ? tools.EXCLUSIVE : `session ${mark}`;
    // The second key is new each time, so that kills fall in the middle of changes to the table.
    const args =
      {
        GroupMutex: [session],
        KeyedLock: [[`other ${random()}`, "key"], { session }],
        Semaphore: mark === EXCLUDES ? [{ permits: 4 }] : [],
      }[handle.kind] ?? [];
    const hold = isFake
      ? { release() {} }
      : random() < 0.5
        ? target.acquireSync(...args)
        : await target.acquire(...args);
    Atomics.store(marks, index, mark);
    for (let look = 0; look < 8 * marks.length; look++) {
      const theirs = look % marks.length === index ? 0 : Atomics.load(marks, look % marks.length);
      if (theirs !== 0 && (theirs !== mark || mark === EXCLUDES)) Atomics.add(conflicts, 0, 1);
    }
    Atomics.store(marks, index, 0);
    hold.release();
    Atomics.add(passages, index, 1);
  }
}

/** Has a worker exit just before its nth `Atomics` call, for every `stride`th n. Returns how many died. */
export async function dieAtEachAccess(stride) {
  const lock = new GroupMutex({ maxThreads: 2 });
  for (let deaths = 0; ; deaths++) {
    const hold = lock.acquireSync("main", { timeout: 0 });
    hold.markConsistent();
    const progress = sharedInts(1);
    const victim = inThread(dieAfter, { handle: lock.handle, accesses: deaths * stride, progress });
    await eventually(() => victim.worker.threadId === -1 || lock.inspect().waiters.length > 0);
    hold.release();
    await victim.exited;

    const hasFinished = progress[0] === 1;
    const abandoned = lock.runSync("main", (next) => next.abandoned, { timeout: 0 });
    expect(lock.inspect()).toEqual({ holders: [], waiters: [] });
    if (!hasFinished) continue;
    expect(abandoned).toBe(false);
    return deaths;
  }
}

function dieAfter({ GroupMutex, interceptAtomics }, { handle, accesses, progress }) {
  const lock = GroupMutex.from(handle);
  let left = accesses;
  interceptAtomics((words) => words.buffer === handle.buffer && left-- === 0 && process.exit());
  lock.acquireSync("victim").release();
  progress[0] = 1;
}

/**
 * The same for a request that takes rows from old keys for new ones while this thread holds another, then for passages
 * on a spare row and a leased permit, and then for a wait on a `Condition`.
 */
export async function dieInTheTable(stride) {
  const [lock, mutex, condition] = [new KeyedLock({ maxKeys: 3, maxThreads: 2 }), new Mutex(), new Condition()];
  const semaphore = new Semaphore(2, { maxThreads: 2 });
  lock.acquireSync("kept");
  semaphore.acquireSync();
  for (let deaths = 0; ; deaths++) {
    const handles = [lock, semaphore, mutex, condition].map(({ handle }) => handle);
    const progress = sharedInts(1);
    await inThread(churnAndDie, { handles, accesses: deaths * stride, keys: [`a${deaths}`, `b${deaths}`], progress })
      .exited;

    expect(lock.tryAcquire("kept")).toBeNull();
    const { abandoned = [], holders, waiters } = lock.inspect();
    expect([holders.map(({ key }) => key), waiters]).toEqual([["kept"], []]);
    lock.runSync(abandoned, (hold) => hold.markConsistent(), { timeout: 0 });
    lock.runSync(["x", "y"], () => {}, { timeout: 0 });
    semaphore.runSync(() => expect(semaphore.tryAcquire()).toBeNull(), { timeout: 0 });
    const hold = mutex.acquireSync({ timeout: 0 });
    const woken = condition.wait(hold, { timeout: 10_000 });
    condition.notifyOne();
    await woken.finally(hold.release);
    if (progress[0] === 1) return deaths;
  }
}

function churnAndDie(tools, { handles, accesses, keys, progress }) {
  const [lock, semaphore, mutex, condition] = handles.map((handle) => tools[handle.kind].from(handle));
  const buffers = handles.map(({ buffer }) => buffer);
  let left = accesses;
  tools.interceptAtomics((words) => buffers.includes(words.buffer) && left-- === 0 && process.exit());
  lock.acquireSync(keys).release();
  for (const key of keys) lock.runSync(`${key} alone`, () => semaphore.acquireSync().release());
  try {
    mutex.runSync((hold) => condition.waitSync(hold, { timeout: 1 }));
  } catch {
    progress[0] = 1;
  }
}

/** Sends `count` workers through a lock of 8 slots, 8 at a time, and returns how many got in. None closes it. */
export async function passThrough(count) {
  const { handle } = new Mutex({ maxThreads: 8 });
  const entries = sharedInts(1);
  const visit = ({ Mutex }, { handle, entries }) => Mutex.from(handle).runSync(() => entries[0]++);
  await Promise.all(
    Array.from({ length: 8 }, async () => {
      for (let round = 0; round < count / 8; round++) await inThread(visit, { handle, entries }).exited;
    }),
  );
  return entries[0];
}
