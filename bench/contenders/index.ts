import type { Contender, Spec } from "./contender.js";
import { algorithmContender, defaultOptions, groupMutex, mutex, rwLock } from "./library.js";
import { asyncMutex, atomicsMutex, multithreadingMutex, multithreadingRwLock, navigatorLocks } from "./peers.js";
import { counterRwLock, futex, inlinedBakery, noLock } from "./textbook.js";

type Loaders = Record<string, (spec: Spec) => Contender | Promise<Contender>>;

const classes: Loaders = {
  GroupMutex: (spec) => groupMutex(defaultOptions(spec)),
  Mutex: (spec) => mutex(defaultOptions(spec)),
  RwLock: (spec) => rwLock(defaultOptions(spec)),
};

const peers: Loaders = {
  futex: () => futex,
  "counter-rwlock": () => counterRwLock,
  "Atomics.Mutex": atomicsMutex,
  multithreading: multithreadingMutex,
  "multithreading-rwlock": multithreadingRwLock,
  "async-mutex": asyncMutex,
  "navigator.locks": navigatorLocks,
};

const loaders: Loaders = {
  ...classes,
  ...peers,
  "inlined-bakery": (spec) => inlinedBakery(spec.maxThreads),
  "no-lock": () => noLock,
};

export const peerNames: readonly string[] = Object.keys(peers);

/** Every contender but the catalogue's. */
export const contenderNames: readonly string[] = Object.keys(loaders);

export async function loadContender(spec: Spec): Promise<Contender> {
  return (loaders[spec.name] ?? algorithmContender)(spec);
}

/** Only the contender that needs the experimental flag runs under it. */
export const nodeFlagsFor = ({ name }: Spec): string[] => (name === "Atomics.Mutex" ? ["--harmony-struct"] : []);
