import type { Algorithm } from "../algorithms/algorithm.js";
import type { Layout } from "../memory/layout.js";
import { GroupMutex } from "./group-mutex.js";
import { wrapping } from "./lock.js";
import { Mutex } from "./mutex.js";
import { shapeOf } from "./options.js";
import { type Attachment, registry } from "./registry.js";
import type { HandleData } from "./shared-lock.js";
import type { LockHandle, LockKind, LockOptions } from "./types.js";

// For the benchmark and the tests: locks on any algorithm object, with the settings that the public classes fix.

export interface CustomOptions extends Omit<LockOptions, "algorithm"> {
  readonly packed?: boolean;
  readonly counterLimit?: number;
}

const kindOf = (algorithm: Algorithm): LockKind => (algorithm.kind === "group" ? "GroupMutex" : "Mutex");

function lockOn(attachment: Attachment): GroupMutex | Mutex {
  return new (attachment.lock.shared.shape.kind === "GroupMutex" ? GroupMutex : Mutex)(wrapping(attachment));
}

export function createLock(algorithm: Algorithm, options: CustomOptions = {}): GroupMutex | Mutex {
  const shape = shapeOf(kindOf(algorithm), options, algorithm);
  const { packed = shape.packed, counterLimit = shape.counterLimit } = options;
  return lockOn(registry.create({ ...shape, packed, counterLimit }));
}

export function attachLock(algorithm: Algorithm, handle: LockHandle): GroupMutex | Mutex {
  return lockOn(registry.attach(handle, kindOf(algorithm), algorithm));
}

/** The algorithm's own cells are `layout.cells.own`. */
export function memoryOf({ handle }: { handle: LockHandle }): { words: Int32Array; layout: Layout } {
  const { words, layout } = registry.attach(handle, (handle as unknown as HandleData).kind).lock.shared;
  return { words, layout };
}
