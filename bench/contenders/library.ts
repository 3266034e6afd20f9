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

/** A catalogue entry or an algorithm file. */
export async function algorithmContender(spec: Spec): Promise<Contender> {
  const library = await loadLibrary();
  const listed = library.algorithms.find(({ name }) => name === spec.name);
  if (listed && !spec.packed) {
    const build = listed.kind === "group" ? groupMutex : mutex;
    return build(library, (load) => ({ algorithm: listed.name, ...sizeOf(listed, spec, load) }));
  }

  // The public constructors take neither a packed layout nor an algorithm of the caller's own.
  const { attachLock, catalogue, createLock }: typeof import("../../src/internal.js") = await import(
    new URL("../internal.js", import.meta.url).href
  );
  const { loadAlgorithm } = await import("../../src/cli/user-file.js");
  const algorithm = catalogue.find(({ name }) => name === spec.name) ?? (await loadAlgorithm(spec.name));
  return {
    kind: algorithm.kind,
    create: (load) => createLock(algorithm, { ...sizeOf(algorithm, spec, load), packed: spec.packed }).handle,
    attach(handle: never) {
      const lock: unknown = attachLock(algorithm, handle);
      return algorithm.kind === "group" ? throughGroup(lock as GroupMutex) : throughMutex(lock as Mutex);
    },
  };
}
