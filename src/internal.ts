// For the benchmark and the tests: locks on any algorithm object, with the settings that the public options fix.
import type { Algorithm } from "./algorithms/algorithm.js";
import { catalogue } from "./algorithms/catalogue.js";
import { GroupMutex, type LockHandle, type LockOptions, Mutex } from "./index.js";
import type { SharedLock } from "./locks/engines/shared-lock.js";
import type { Layout } from "./memory/layout.js";

export { catalogue };

export interface CustomOptions extends Omit<LockOptions, "algorithm"> {
  readonly packed?: boolean;
  readonly counterLimit?: number;
}

const classOf = (algorithm: Algorithm): typeof GroupMutex | typeof Mutex =>
  algorithm.kind === "group" ? GroupMutex : Mutex;
const optionFor = (algorithm: Algorithm): LockOptions["algorithm"] =>
  catalogue.find((each) => each === algorithm)?.name ?? algorithm;

export function createLock(algorithm: Algorithm, options: CustomOptions = {}): GroupMutex | Mutex {
  const { packed = false, counterLimit, ...rest } = options;
  const tuning = { [Symbol.for("group-mutex.tuning")]: { packed, ...(counterLimit && { counterLimit }) } };
  return new (classOf(algorithm))({ ...rest, ...tuning, algorithm: optionFor(algorithm) });
}

export function attachLock(algorithm: Algorithm, handle: LockHandle): GroupMutex | Mutex {
  return classOf(algorithm).from(handle as never, { algorithm: optionFor(algorithm) });
}

/** The algorithm's own cells are `layout.cells.own`. */
export function memoryOf(lock: object): { words: Int32Array; layout: Layout } {
  const { words, layout } = (lock as { side: { shared: SharedLock } }).side.shared;
  return { words, layout };
}
export { worstCase } from "./model/worst-case.js";
