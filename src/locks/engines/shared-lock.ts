import type { Config, Protocol } from "../../algorithms/algorithm.js";
import { type Declared, declareCells, instantiate } from "../../algorithms/instantiate.js";
import { AtomicsMemory, type Surroundings } from "../../memory/atomics-memory.js";
import type { Bells } from "../../memory/bells.js";
import { type Declare, Layout, NO_HOME } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { LAYOUT_VERSION } from "../../platform/host.js";
import { ageOf, NEVER, stampIn } from "../../platform/time.js";
import { declareSlots, type SlotCells, Slots } from "../../protocols/slots.js";
import { SESSION_WORDS } from "../calls/encoding.js";
import { LockError } from "../calls/errors.js";
import type { Deaths } from "../workers/deaths.js";
import { canProveDeath, thisThread } from "../workers/this-thread.js";
import { checkVersion, type HandleData, notAHandle } from "./handle.js";
import type { Shape } from "./shape.js";

const VERSION = 0;
const SALT = 1;
/** How often a sleeper looks for deaths that are not in the lock's own record, in ms. */
const LOOKS_EVERY = 1000;

/** What the lock classes keep beside an algorithm's own cells. */
export interface LockCells<More = unknown> extends Declared {
  readonly slots: SlotCells;
  /** Those of the class. */
  readonly more: More;
  /** Clocks and counts. No protocol reads them, so any value is safe. */
  readonly turnStart: Cell;
  readonly expectedAt: (slot: number) => Cell;
  readonly looksAt: (slot: number) => Cell;
  readonly chancesOf: (slot: number) => Cell;
  readonly waitingIn: (slot: number) => Cell;
  /** These four say what an algorithm cannot say for itself: who is inside, or who died there. */
  readonly brokenBy: Cell;
  readonly damage: Cell;
  readonly phaseOf: (slot: number) => Cell;
  readonly sessionOf: (slot: number) => Cell;
}

export type DeclareMore<More> = (declare: Declare, shape: Shape) => More;

/** A lock's memory, as one thread sees it. */
export class SharedLock<More = unknown> implements Surroundings {
  readonly layout: Layout<LockCells<More>>;
  readonly cells: LockCells<More>;
  readonly words: Int32Array<SharedArrayBuffer>;
  readonly memory: AtomicsMemory;
  readonly slots: Slots;
  readonly deaths: Deaths;
  readonly bells: Bells;
  readonly longestSleep: number;

  /** Without a handle, makes a new lock. */
  constructor(
    readonly shape: Shape,
    declareMore: DeclareMore<More>,
    handle: HandleData | undefined,
    readonly lookAround: () => void,
  ) {
    this.layout = layoutOf(shape, declareMore);
    this.cells = this.layout.cells;
    const bytes = this.layout.size * Int32Array.BYTES_PER_ELEMENT;
    if (handle !== undefined && handle.buffer.byteLength !== bytes) {
      throw shape.isCustom ? new TypeError("algorithm has other cells than the lock's.") : notAHandle(shape.kind);
    }
    this.words = new Int32Array(handle?.buffer ?? allocate(bytes));
    if (handle === undefined) {
      this.layout.initialise(this.words);
      this.words[VERSION] = LAYOUT_VERSION;
      this.words[SALT] = Math.imul(thisThread.token + thisThread.serial++, 0x9e3779b1);
    }
    checkVersion(this.words[VERSION]);
    this.deaths = handle === undefined ? thisThread.deaths : thisThread.meet(handle.deaths);
    this.bells = this.deaths.bells;
    this.longestSleep = canProveDeath && this.deaths !== thisThread.deaths ? LOOKS_EVERY : NEVER;
    this.memory = this.newMemory();
    this.slots = new Slots(this.memory, this.cells.slots, shape.threads);
  }

  /** Random, and the same in every thread. */
  get salt(): number {
    return this.words[SALT] as number;
  }

  newHandle(): HandleData {
    const { shape, words, deaths } = this;
    const id = `${deaths.data.id},${thisThread.id},${thisThread.token},${thisThread.serial++}`;
    const { buffer } = words;
    return {
      layoutVersion: LAYOUT_VERSION,
      ...shape,
      algorithm: shape.algorithm.name,
      id,
      buffer,
      deaths: deaths.data,
    };
  }

  /** A memory keeps one request's deadline, so waits that overlap need one each. */
  newMemory(): AtomicsMemory {
    return new AtomicsMemory(this.words, this);
  }

  protocol(memory: Memory, slot: number): Protocol {
    return instantiate(this.shape.algorithm, this.layout, configOf(this.shape), memory, slot);
  }

  bellFor(cell: Cell): number {
    return this.bells.bellFor(this.salt + cell);
  }

  expect(cell: Cell, ms: number): void {
    const slot = this.layout.homeOf(cell);
    if (slot === NO_HOME) return;
    // To be woken again does not make a thread any less late.
    if (ms !== 0 || this.lateness(slot) <= 0)
      this.memory.store(this.cells.expectedAt(slot), ms === NEVER ? 0 : stampIn(ms));
  }

  /** For how long a thread has had a reason to wake, and not run. In ms, and at most 0 if it is not late. */
  lateness(slot: number): number {
    return this.ageIn(this.cells.expectedAt(slot));
  }

  /** The age of the stamp in a cell, or 0 if it has none. */
  ageIn(cell: Cell): number {
    const stamp = this.memory.load(cell);
    return stamp === 0 ? 0 : ageOf(stamp);
  }
}

function allocate(bytes: number): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === "function") return new SharedArrayBuffer(bytes);
  throw new LockError(
    "ERR_LOCK_UNSUPPORTED",
    "SharedArrayBuffer is not available. Serve the page with the headers Cross-Origin-Opener-Policy: same-origin " +
      "and Cross-Origin-Embedder-Policy: require-corp.",
  );
}

function configOf({ kind, threads, size, counterLimit }: Shape): Config {
  return { threads, sessions: size, counterLimit, sessionWords: kind === "GroupMutex" ? SESSION_WORDS : 0 };
}

/** Locks are often made in numbers and all alike, and a layout costs more to build than a lock. */
const recentLayouts: { readonly shape: Shape; readonly layout: Layout<LockCells> }[] = [];
const MOST_RECENT_LAYOUTS = 8;

const isAlike = (one: Shape, other: Shape): boolean =>
  one.kind === other.kind &&
  one.algorithm === other.algorithm &&
  one.threads === other.threads &&
  one.size === other.size &&
  one.counterLimit === other.counterLimit &&
  one.packed === other.packed;

function layoutOf<More>(shape: Shape, declareMore: DeclareMore<More>): Layout<LockCells<More>> {
  const known = recentLayouts.find((recent) => isAlike(recent.shape, shape));
  if (known !== undefined) return known.layout as Layout<LockCells<More>>;
  const declaration = (declare: Declare): LockCells<More> => {
    const lock = declare.scope("lock");
    lock.globalArray("header", SALT + 1);
    return {
      slots: declareSlots(lock, shape.threads),
      turnStart: lock.global("turnStart"),
      brokenBy: lock.global("brokenBy"),
      damage: lock.global("damage"),
      more: declareMore(lock, shape),
      ...declareCells(shape.algorithm, declare, configOf(shape), true),
      expectedAt: lock.perThread("expectedAt"),
      looksAt: lock.perThread("looksAt"),
      chancesOf: lock.perThread("chances"),
      waitingIn: lock.perThread("waiting"),
      phaseOf: lock.perThread("phase"),
      sessionOf: lock.perThread("session"),
    };
  };
  const layout = new Layout(declaration, shape.threads, shape.packed);
  if (recentLayouts.unshift({ shape, layout }) > MOST_RECENT_LAYOUTS) recentLayouts.pop();
  return layout;
}
