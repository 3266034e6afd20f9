import type { Algorithm } from "../../src/algorithms/algorithm.js";
import type { GroupMutex, Hold, LockOptions, Mutex, RwLock } from "../../src/index.js";
import { type Library, loadLibrary } from "../harness/builds.js";
import type { Workload } from "../harness/workload.js";
import { Unavailable } from "../unavailable.js";
import { type Attached, type Contender, guarded, READ_SESSION, type Spec } from "./contender.js";

const release = (hold: Hold): void => hold.release();

const throughGroup = (lock: GroupMutex): Attached => ({
  blocking: (inside) => (session) => {
    const hold = lock.acquireSync(session);
    inside();
    hold.release();
  },
  async: guarded((session) => lock.acquire(session), release),
});

const throughMutex = (lock: Mutex): Attached => ({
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

const DEFAULT_SLOTS = 64;

/** The default lock runs as `new GroupMutex()` makes it, unless that has too few slots. */
export function defaultOptions({ maxThreads }: Spec): Options {
  return ({ threads }) => ({ maxThreads: maxThreads ?? (threads > DEFAULT_SLOTS ? threads : undefined) });
}

/** A published algorithm's cost grows with its slots, so it gets one for each thread, as its paper assumes. */
function sizeOf(algorithm: Pick<Algorithm, "maxSessions" | "needsSessions">, spec: Spec, load: Workload) {
  const { maxSessions = Number.POSITIVE_INFINITY, needsSessions } = algorithm;
  if (load.sessions > maxSessions) throw new Unavailable(`it has at most ${maxSessions} sessions`);
  return {
    maxThreads: Math.max(spec.maxThreads ?? 0, load.threads),
    sessions: needsSessions ? load.sessions : undefined,
  };
}

/** How to make a lock on an algorithm, and how another thread gets it. */
interface Maker {
  create(size: LockOptions): GroupMutex | Mutex;
  from(handle: never): GroupMutex | Mutex;
}

function throughClass(library: Library, { kind }: Pick<Algorithm, "kind">, algorithm: LockOptions["algorithm"]): Maker {
  const Lock = kind === "group" ? library.GroupMutex : library.Mutex;
  return { create: (size) => new Lock({ ...size, algorithm }), from: (handle) => Lock.from(handle, { algorithm }) };
}

/** The public options have no packed layout. */
async function packing(name: string, own?: Algorithm): Promise<Maker> {
  const internal: typeof import("../../src/internal.js") = await import(
    new URL("../internal.js", import.meta.url).href
  );
  const algorithm = own ?? (internal.catalogue.find((each) => each.name === name) as Algorithm);
  return {
    create: (size) => internal.createLock(algorithm, { ...size, packed: true }),
    from: (handle) => internal.attachLock(algorithm, handle),
  };
}

/** A catalogue entry or an algorithm file. */
export async function algorithmContender(spec: Spec): Promise<Contender> {
  const library = await loadLibrary();
  const listed = library.algorithms.find(({ name }) => name === spec.name);
  if (!listed && spec.build === "other") throw new Unavailable("it is not in that build's catalogue");
  const own = listed ? undefined : await (await import("../../src/cli/user-file.js")).loadAlgorithm(spec.name);
  const algorithm = listed ?? (own as Algorithm);
  const maker = spec.packed ? await packing(spec.name, own) : throughClass(library, algorithm, listed?.name ?? own);
  const through = (lock: unknown): Attached =>
    algorithm.kind === "group" ? throughGroup(lock as GroupMutex) : throughMutex(lock as Mutex);
  return {
    kind: algorithm.kind,
    create(load) {
      const size = sizeOf(algorithm, spec, load);
      if (own) requireFit(through(maker.create(size)));
      return maker.create(size).handle;
    },
    attach: (handle: never) => through(maker.from(handle)),
  };
}

/** A lock for two threads, say, turns down other thread counts with a `RangeError` when it is first used. */
function requireFit(lock: Attached): void {
  try {
    lock.blocking?.(() => undefined)(1);
  } catch (error) {
    throw error instanceof RangeError ? new Unavailable(error.message) : error;
  }
}
