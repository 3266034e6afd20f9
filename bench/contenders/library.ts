import type { GroupMutex, Hold, KeyedLock, LockOptions, Mutex, RwLock, Semaphore } from "../../src/index.js";
import { type Library, loadExport } from "../harness/builds.js";
import type { Workload } from "../harness/workload.js";
import { boundedBuffer } from "./bounded-buffer.js";
import { type Attached, type Contender, guarded, READ_SESSION, type Session, type Spec, scoped } from "./contender.js";

interface Acquired<Request extends unknown[]> {
  acquire(...request: Request): Promise<Hold>;
  acquireSync(...request: Request): Hold;
}

const release = (hold: Hold): void => hold.release();

export const throughGroup = (lock: Acquired<[Session]>): Attached => ({
  blocking: (inside) => (session) => {
    const hold = lock.acquireSync(session);
    inside();
    hold.release();
  },
  async: guarded((session) => lock.acquire(session), release),
});

export const throughMutex = (lock: Acquired<[]>): Attached => ({
  blocking: (inside) => () => {
    const hold = lock.acquireSync();
    inside();
    hold.release();
  },
  async: guarded(() => lock.acquire(), release),
});

const throughRwLock = ({ read, write }: RwLock): Attached => ({
  blocking: (inside) => (session) => {
    const hold = session === READ_SESSION ? read.acquireSync() : write.acquireSync();
    inside();
    hold.release();
  },
  async: guarded((session) => (session === READ_SESSION ? read.acquire() : write.acquire()), release),
});

type Options = (load: Workload) => LockOptions;

export const groupMutex = ({ GroupMutex }: Library, options: Options): Contender<GroupMutex["handle"]> => ({
  kind: "group",
  create: (load) => new GroupMutex(options(load)).handle,
  attach: (handle) => throughGroup(GroupMutex.from(handle)),
});

export const mutex = ({ Mutex }: Library, options: Options): Contender<Mutex["handle"]> => ({
  kind: "mutex",
  create: (load) => new Mutex(options(load)).handle,
  attach: (handle) => throughMutex(Mutex.from(handle)),
});

export const rwLock = ({ RwLock }: Library, options: Options): Contender<RwLock["handle"]> => ({
  kind: "read-write",
  create: (load) => new RwLock(options(load)).handle,
  attach: (handle) => throughRwLock(RwLock.from(handle)),
});

export async function keyedLock(options: Options): Promise<Contender<KeyedLock["handle"]>> {
  const KeyedLock = await loadExport("KeyedLock");
  return {
    kind: "keyed",
    create: (load) => new KeyedLock(options(load)).handle,
    attach(handle) {
      const lock = KeyedLock.from(handle);
      return { ...throughGroup(lock), async: scoped((key, inside) => lock.run(key, inside)) };
    },
  };
}

export async function semaphore({ permits = 1 }: Spec, options: Options): Promise<Contender<Semaphore["handle"]>> {
  const Semaphore = await loadExport("Semaphore");
  return {
    kind: "mutex",
    create: (load) => new Semaphore(permits, options(load)).handle,
    attach: (handle) => throughMutex(Semaphore.from(handle)),
  };
}

export async function condition(options: Options): Promise<Contender> {
  const [Condition, Mutex] = [await loadExport("Condition"), await loadExport("Mutex")];
  return boundedBuffer(
    (load) => ({
      lock: new Mutex(options(load)).handle,
      notFull: new Condition(options(load)).handle,
      notEmpty: new Condition(options(load)).handle,
    }),
    ({ lock, notFull, notEmpty }) => {
      const mutex = Mutex.from(lock);
      return {
        acquire: () => mutex.acquire(),
        acquireSync: () => mutex.acquireSync(),
        release,
        notFull: Condition.from(notFull),
        notEmpty: Condition.from(notEmpty),
      };
    },
  );
}

const DEFAULT_SLOTS = 64;

/** The default lock runs as `new GroupMutex()` makes it, unless that has too few slots. */
export function defaultOptions({ maxThreads }: Spec): Options {
  return ({ threads }) => ({ maxThreads: maxThreads ?? (threads > DEFAULT_SLOTS ? threads : undefined) });
}
