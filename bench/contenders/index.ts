import { loadLibrary } from "../harness/builds.js";
import { algorithmContender } from "./algorithm.js";
import type { Contender, Spec } from "./contender.js";
import { condition, defaultOptions, groupMutex, keyedLock, mutex, rwLock, semaphore } from "./library.js";
import {
  multithreadingCondvar,
  multithreadingMutex,
  multithreadingRwLock,
  multithreadingSemaphore,
} from "./multithreading.js";
import { asyncLock, asyncMutex, atomicsMutex, navigatorLocks } from "./peers.js";
import { counterRwLock, futex, inlinedBakery, noLock, unfairGroup } from "./textbook.js";

type Loaders = Record<string, (spec: Spec) => Contender | Promise<Contender>>;

const classes: Loaders = {
  GroupMutex: async (spec) => groupMutex(await loadLibrary(), defaultOptions(spec)),
  Mutex: async (spec) => mutex(await loadLibrary(), defaultOptions(spec)),
  RwLock: async (spec) => rwLock(await loadLibrary(), defaultOptions(spec)),
  KeyedLock: (spec) => keyedLock(defaultOptions(spec)),
  Semaphore: (spec) => semaphore(spec, defaultOptions(spec)),
  Condition: (spec) => condition(defaultOptions(spec)),
};

const peers: Loaders = {
  futex: () => futex,
  "unfair-group": () => unfairGroup,
  "counter-rwlock": () => counterRwLock,
  "Atomics.Mutex": atomicsMutex,
  multithreading: multithreadingMutex,
  "multithreading-rwlock": multithreadingRwLock,
  "async-mutex": asyncMutex,
  "navigator.locks": () => navigatorLocks("mutex"),
};

/** Peers of the classes that do another job than one lock, which `--algorithms peers` leaves out. */
const otherPeers: Loaders = {
  "async-lock": asyncLock,
  "navigator.locks-by-key": () => navigatorLocks("keyed"),
  "multithreading-semaphore": multithreadingSemaphore,
  "multithreading-condvar": multithreadingCondvar,
};

const loaders: Loaders = {
  ...classes,
  ...peers,
  ...otherPeers,
  "inlined-bakery": (spec) => inlinedBakery(spec.maxThreads),
  "no-lock": () => noLock,
};

export const peerNames: readonly string[] = Object.keys(peers);

/** Every contender but the catalogue's. */
export const contenderNames: readonly string[] = Object.keys(loaders);

/** These order tasks and lock nothing, so only the rows that have a driver for them can use them. */
const QUEUE = "SessionQueue";
const PEER_QUEUES = ["by-hand", "p-limit"];

/** A catalogue entry or a file. */
export const isAlgorithm = ({ name }: Spec): boolean => ![...contenderNames, QUEUE, ...PEER_QUEUES].includes(name);

/** Whether it runs this package's code, and so differs from build to build. */
export const isOurs = (spec: Spec): boolean =>
  isAlgorithm(spec) || [...Object.keys(classes), QUEUE].includes(spec.name);

export const isPeer = ({ name }: Spec): boolean =>
  [...peerNames, ...Object.keys(otherPeers), ...PEER_QUEUES].includes(name);

export const takesStrings = ({ name }: Spec): boolean =>
  ["GroupMutex", "lease", "KeyedLock", "async-lock", "navigator.locks-by-key"].includes(name);

export async function loadContender(spec: Spec): Promise<Contender> {
  return (loaders[spec.name] ?? algorithmContender)(spec);
}

/** It needs `--harmony-struct`, under which the runtime now and then crashes or hangs. */
export const isExperimental = ({ name }: Spec): boolean => name === "Atomics.Mutex";
