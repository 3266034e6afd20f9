// Each thread builds its lock over the shared words, as the package itself does when a lock is moved to a worker.
import { availableParallelism } from "node:os";
import type { MutexGuard } from "multithreading";
import { optional } from "../unavailable.js";
import { boundedBuffer, type ConditionOf } from "./bounded-buffer.js";
import { type Attached, type Contender, guarded, READ_SESSION, type Session, type Spec } from "./contender.js";

interface Guard {
  dispose(): void;
}

function importMultithreading(): Promise<typeof import("multithreading")> {
  // It reads `navigator` as it loads, and Node 20 has none.
  globalThis.navigator ??= { hardwareConcurrency: availableParallelism() } as Navigator;
  return optional("multithreading", import("multithreading"));
}

const newWord = (): SharedArrayBuffer => new SharedArrayBuffer(4);
const dispose = (guard: Guard): void => guard.dispose();

const through = (takeSync: (session: Session) => Guard, take: (session: Session) => Promise<Guard>): Attached => ({
  blocking: (inside) => (session) => {
    const guard = takeSync(session);
    inside();
    guard.dispose();
  },
  async: guarded(take, dispose),
});

export async function multithreadingMutex(): Promise<Contender<SharedArrayBuffer>> {
  const { Mutex } = await importMultithreading();
  return {
    kind: "mutex",
    create: newWord,
    attach(buffer) {
      const mutex = new Mutex(undefined, buffer);
      return through(
        () => mutex.blockingLock(),
        () => mutex.lock(),
      );
    },
  };
}

export async function multithreadingRwLock(): Promise<Contender<SharedArrayBuffer>> {
  const { RwLock } = await importMultithreading();
  return {
    kind: "read-write",
    create: newWord,
    attach(buffer) {
      const lock = new RwLock(undefined, buffer);
      return through(
        (session) => (session === READ_SESSION ? lock.blockingRead() : lock.blockingWrite()),
        (session) => (session === READ_SESSION ? lock.read() : lock.write()),
      );
    },
  };
}

export async function multithreadingSemaphore({ permits = 1 }: Spec): Promise<Contender<SharedArrayBuffer>> {
  const { Semaphore } = await importMultithreading();
  return {
    kind: "mutex",
    create() {
      // Its words are the free permits and the number of waiters.
      const buffer = new SharedArrayBuffer(8);
      new Int32Array(buffer)[0] = permits;
      return buffer;
    },
    attach(buffer) {
      const semaphore = new Semaphore(0, buffer);
      return through(
        () => semaphore.blockingAcquire(),
        () => semaphore.acquire(),
      );
    },
  };
}

export async function multithreadingCondvar(): Promise<Contender> {
  const { Condvar, Mutex } = await importMultithreading();
  function conditionOn(buffer: SharedArrayBuffer): ConditionOf<MutexGuard<void>> {
    const condvar = new Condvar(buffer);
    return Object.assign(condvar, { waitSync: condvar.blockingWait });
  }
  return boundedBuffer(
    () => ({ lock: newWord(), notFull: newWord(), notEmpty: newWord() }),
    ({ lock, notFull, notEmpty }) => {
      const mutex = new Mutex(undefined, lock);
      return {
        acquire: () => mutex.lock(),
        acquireSync: () => mutex.blockingLock(),
        release: dispose,
        notFull: conditionOn(notFull),
        notEmpty: conditionOn(notEmpty),
      };
    },
  );
}
