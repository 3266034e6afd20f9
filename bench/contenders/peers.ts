import { optional, Unavailable } from "../unavailable.js";
import { type Contender, guarded, type Step, scoped } from "./contender.js";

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

export async function asyncLock(): Promise<Contender<undefined>> {
  const { default: AsyncLock } = await optional("async-lock", import("async-lock"));
  return {
    kind: "keyed",
    oneThread: true,
    create: () => undefined,
    attach() {
      const lock = new AsyncLock();
      return { async: scoped((key, inside) => lock.acquire(key as string, inside)) };
    },
  };
}

/** As a mutex every request has the same name, and otherwise the session is the name. */
export function navigatorLocks(kind: "mutex" | "keyed"): Contender<undefined> {
  const locks = globalThis.navigator?.locks;
  if (locks === undefined) throw new Unavailable("it needs Node 24");
  return {
    kind,
    create: () => undefined,
    attach: () => ({
      async: scoped((key, inside) => locks.request(kind === "keyed" ? (key as string) : "all", inside)),
    }),
  };
}
