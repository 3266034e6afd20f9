import type { Algorithm } from "../../src/algorithms/algorithm.js";
import type { GroupMutex, LockOptions, Mutex } from "../../src/index.js";
import { type Library, loadLibrary } from "../harness/builds.js";
import type { Workload } from "../harness/workload.js";
import { Unavailable } from "../unavailable.js";
import type { Attached, Contender, Spec } from "./contender.js";
import { throughGroup, throughMutex } from "./library.js";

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
