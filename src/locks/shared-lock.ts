import type { Algorithm, Config, Protocol } from "../algorithms/algorithm.js";
import { findAlgorithm } from "../algorithms/catalogue.js";
import { type Declared, declareCells, instantiate } from "../algorithms/instantiate.js";
import { AtomicsMemory } from "../memory/atomics-memory.js";
import { Layout } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { LockError, show } from "./errors.js";
import type { Shape } from "./options.js";
import { SESSION_WORDS } from "./session.js";
import { Slots } from "./slots.js";
import type { LockKind } from "./types.js";

/** Raise this with any change to a layout or to the meaning of a word. */
export const LAYOUT_VERSION = 1;

/** What a handle really is. The buffer begins with the version and the lock's identity. */
export interface HandleData extends Omit<Shape, "algorithm"> {
  readonly layoutVersion: number;
  readonly algorithm: string;
  readonly buffer: SharedArrayBuffer;
}

const VERSION_CELL = 0;
const ID_WORDS = 4;
const HEADER_WORDS = 1 + ID_WORDS;

/** What the lock classes keep beside an algorithm's own cells. */
export interface LockCells extends Declared {
  readonly ownerOf: (slot: number) => Cell;
  /** For `lease`: when a waiter last got in. A clock is no part of the protocol, so any value is safe. */
  readonly turnStart: Cell;
  /** These three serve the algorithms that cannot say for themselves who is inside, nor recover. */
  readonly brokenBy: Cell;
  readonly phaseOf: (slot: number) => Cell;
  readonly sessionOf: (slot: number) => Cell;
}

/** A lock's memory, as one thread sees it. */
export class SharedLock {
  readonly layout: Layout<LockCells>;
  readonly words: Int32Array<SharedArrayBuffer>;
  readonly memory: AtomicsMemory;
  readonly slots: Slots;
  private readonly config: Config;

  constructor(
    readonly shape: Shape,
    existing?: SharedArrayBuffer,
  ) {
    const { kind, threads, sessions, counterLimit } = shape;
    this.config = { threads, sessions, counterLimit, sessionWords: kind === "GroupMutex" ? SESSION_WORDS : 0 };
    this.layout = layoutOf(shape, this.config);
    const bytes = this.layout.size * Int32Array.BYTES_PER_ELEMENT;
    if (existing !== undefined && existing.byteLength !== bytes) throw notAHandle(kind);
    this.words = new Int32Array(existing ?? allocate(bytes));
    if (existing === undefined) this.layout.initialise(this.words);
    this.memory = new AtomicsMemory(this.words);
    this.slots = new Slots(this.memory, this.layout.cells.ownerOf, threads);
  }

  /** `given` stands in for an algorithm that is not in the catalogue. */
  static attach(handle: HandleData, given?: Algorithm): SharedLock {
    const { kind, threads, sessions, counterLimit, packed } = handle;
    const algorithm = given ?? findAlgorithm(handle.algorithm);
    if (algorithm === undefined) throw new RangeError(`handle names an unknown algorithm, ${show(handle.algorithm)}.`);
    return new SharedLock({ kind, algorithm, threads, sessions, counterLimit, packed }, handle.buffer);
  }

  /** Gives a new lock its identity. A buffer that arrives twice is two objects, so the object cannot serve as one. */
  stamp(): void {
    this.words[VERSION_CELL] = LAYOUT_VERSION;
    this.words.set(crypto.getRandomValues(new Int32Array(ID_WORDS)), VERSION_CELL + 1);
  }

  toHandle(): HandleData {
    const { shape, words } = this;
    return {
      layoutVersion: LAYOUT_VERSION,
      ...shape,
      algorithm: shape.algorithm.name,
      buffer: words.buffer,
    };
  }

  protocol(memory: Memory, slot: number): Protocol {
    return instantiate(this.shape.algorithm, this.layout, this.config, memory, slot);
  }
}

export function identityOf(buffer: SharedArrayBuffer): string {
  const header = new Int32Array(buffer, 0, HEADER_WORDS);
  return `${header[1]},${header[2]},${header[3]},${header[4]}`;
}

export function checkHandle(handle: unknown, kind: LockKind): asserts handle is HandleData {
  const data = handle as Partial<HandleData> | null | undefined;
  if (typeof data?.layoutVersion !== "number") throw notAHandle(kind);
  if (data.layoutVersion !== LAYOUT_VERSION) throw otherVersion(data.layoutVersion);
  const { buffer } = data;
  if (Object.prototype.toString.call(buffer) !== "[object SharedArrayBuffer]") throw notAHandle(kind);
  if (buffer === undefined || buffer.byteLength < HEADER_WORDS * Int32Array.BYTES_PER_ELEMENT) throw notAHandle(kind);
  const version = new Int32Array(buffer, 0, HEADER_WORDS)[VERSION_CELL];
  if (version !== LAYOUT_VERSION) throw otherVersion(version);
  if (data.kind !== kind) throw new TypeError(`handle belongs to a ${show(data.kind)}, not to a ${kind}.`);
}

function notAHandle(kind: LockKind): TypeError {
  return new TypeError(
    `handle must be the \`handle\` of a ${kind}, sent by structured clone (workerData or postMessage, not JSON).`,
  );
}

function otherVersion(version: number | undefined): TypeError {
  return new TypeError(
    `handle has layout version ${version}, but this copy of group-mutex uses ${LAYOUT_VERSION}. ` +
      "Load the same release in every thread.",
  );
}

function allocate(bytes: number): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === "function") return new SharedArrayBuffer(bytes);
  throw new LockError(
    "ERR_LOCK_UNSUPPORTED",
    "SharedArrayBuffer is not available. Serve the page with the headers Cross-Origin-Opener-Policy: same-origin " +
      "and Cross-Origin-Embedder-Policy: require-corp.",
  );
}

/** Locks are often made in numbers and all alike, and a layout costs more to build than a lock. */
let latest: { shape: Shape; layout: Layout<LockCells> } | undefined;

function layoutOf(shape: Shape, config: Config): Layout<LockCells> {
  const previous = latest;
  if (previous && (Object.keys(shape) as (keyof Shape)[]).every((key) => shape[key] === previous.shape[key])) {
    return previous.layout;
  }
  const layout = new Layout<LockCells>(
    (declare) => {
      const lock = declare.scope("lock");
      lock.globalArray("header", HEADER_WORDS);
      return {
        ownerOf: lock.globalArray("owner", shape.threads),
        turnStart: lock.global("turnStart"),
        brokenBy: lock.global("brokenBy"),
        ...declareCells(shape.algorithm, declare, config, true),
        phaseOf: lock.perThread("phase"),
        sessionOf: lock.perThread("session"),
      };
    },
    shape.threads,
    shape.packed,
  );
  latest = { shape, layout };
  return layout;
}
