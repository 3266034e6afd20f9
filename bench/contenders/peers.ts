import { availableParallelism } from "node:os";
import { optional, Unavailable } from "../unavailable.js";
import { type Contender, guarded, READ_SESSION, type Step } from "./contender.js";

interface V8Mutex {
  new (): object;
  lock(mutex: object, inside: Step): void;
}

export function atomicsMutex(): Contender<object> {
  const { Mutex } = Atomics as { Mutex?: V8Mutex };
  if (Mutex === undefined) throw new Unavailable("this runtime has no Atomics.Mutex");
  return {
    kind: "mutex",
    create: () => new Mutex(),
    attach: (mutex) => ({ blocking: (inside) => () => Mutex.lock(mutex, inside) }),
  };
}

function importMultithreading(): Promise<typeof import("multithreading")> {
  // It reads `navigator` as it loads, and Node 20 has none.
  globalThis.navigator ??= { hardwareConcurrency: availableParallelism() } as Navigator;
  return optional("multithreading", import("multithreading"));
}

const dispose = (guard: { dispose(): void }): void => guard.dispose();

/** Each thread builds its lock over the shared word, as the package itself does when a lock is moved to a worker. */
export async function multithreadingMutex(): Promise<Contender<SharedArrayBuffer>> {
  const { Mutex } = await importMultithreading();
  return {
    kind: "mutex",
    create: () => new SharedArrayBuffer(4),
    attach(buffer) {
      const mutex = new Mutex(undefined, buffer);
      return {
        blocking: (inside) => () => {
          const guard = mutex.blockingLock();
          inside();
          guard.dispose();
        },
        async: guarded(() => mutex.lock(), dispose),
      };
    },
  };
}

export async function multithreadingRwLock(): Promise<Contender<SharedArrayBuffer>> {
  const { RwLock } = await importMultithreading();
  return {
    kind: "read-write",
    create: () => new SharedArrayBuffer(4),
    attach(buffer) {
      const lock = new RwLock(undefined, buffer);
      return {
        blocking: (inside) => (session) => {
          const guard = session === READ_SESSION ? lock.blockingRead() : lock.blockingWrite();
          inside();
          guard.dispose();
        },
        async: guarded<{ dispose(): void }>(
          (session) => (session === READ_SESSION ? lock.read() : lock.write()),
          dispose,
        ),
      };
    },
  };
}

export async function asyncMutex(): Promise<Contender<undefined>> {
  const { Mutex } = await optional("async-mutex", import("async-mutex"));
  return {
    kind: "mutex",
    oneThread: true,
    create: () => undefined,
    attach() {
      const mutex = new Mutex();
      return {
        async: guarded(
          () => mutex.acquire(),
          (release) => release(),
        ),
      };
    },
  };
}

export function navigatorLocks(): Contender<string> {
  const locks = globalThis.navigator?.locks;
  if (locks === undefined) throw new Unavailable("navigator.locks needs Node 24");
  return {
    kind: "mutex",
    create: () => "benchmark",
    attach: (name) => ({ async: (inside) => ({ enter: () => locks.request(name, inside), leave: () => undefined }) }),
  };
}
