import type { Cell } from "./memory.js";

/** The home of a global cell: under the DSM model it is remote for every thread. */
export const NO_HOME = -1;

/** 128 bytes, since processors fetch cache lines in pairs. */
const WORDS_PER_LINE = 32;

export interface CellOptions {
  /** Default 0. A function is given the thread that owns the cell, or the index in a global array. */
  readonly initial?: number | ((index: number) => number);
  /** How a trace shows a value, such as `WANT` or `(2, IN)`. */
  readonly format?: (value: number) => string;
}

/** Declares named cells. One declaration gives the offsets, the homes for the DSM model and the names in a trace. */
export interface Declare {
  global(name: string, options?: CellOptions): Cell;
  globalArray(name: string, length: number, options?: CellOptions): (index: number) => Cell;
  perThread(name: string, options?: CellOptions): (thread: number) => Cell;
  perThreadArray(name: string, length: number, options?: CellOptions): (thread: number, index: number) => Cell;
  /** For a lock used inside another: its names get `prefix.` in front. */
  scope(prefix: string): Declare;
}

export interface Field extends CellOptions {
  readonly name: string;
  readonly offset: number;
  /** Undefined for a single cell. */
  readonly length: number | undefined;
}

/** Where every cell is: the global ones, then one block for each thread. */
export class Layout<Cells = unknown> {
  readonly cells: Cells;
  /** In 32-bit words. */
  readonly size: number;
  readonly globalFields: Field[] = [];
  readonly threadFields: Field[] = [];
  readonly firstBlock: number = 0;
  readonly blockSize: number = 0;

  /** `packed` leaves out the padding that keeps each block on cache lines of its own. */
  constructor(
    declaration: (declare: Declare) => Cells,
    readonly threads: number,
    packed = false,
  ) {
    const pad = (words: number): number => (packed ? words : Math.ceil(words / WORDS_PER_LINE) * WORDS_PER_LINE);
    // Offsets depend on the size of a block, so the first pass only measures.
    declaration(this.declarer(""));
    this.firstBlock = pad(endOf(this.globalFields));
    this.blockSize = pad(endOf(this.threadFields));
    this.size = this.firstBlock + threads * this.blockSize;
    this.globalFields = [];
    this.threadFields = [];
    this.cells = declaration(this.declarer(""));
  }

  /** Writes the initial values into zeroed memory that no other thread can see yet. */
  initialise(words: Int32Array): void {
    for (const { initial, offset, length = 1 } of this.globalFields) {
      if (!initial) continue;
      for (let index = 0; index < length; index++) words[offset + index] = valueAt(initial, index);
    }
    for (const { initial, offset, length = 1 } of this.threadFields) {
      if (!initial) continue;
      for (let thread = 0; thread < this.threads; thread++) {
        const start = this.firstBlock + thread * this.blockSize + offset;
        words.fill(valueAt(initial, thread), start, start + length);
      }
    }
  }

  /** The thread whose block holds `cell`, or `NO_HOME`. */
  homeOf(cell: Cell): number {
    return cell < this.firstBlock ? NO_HOME : Math.floor((cell - this.firstBlock) / this.blockSize);
  }

  private declarer(prefix: string): Declare {
    const { firstBlock, blockSize } = this;
    const add = (fields: Field[], name: string, length: number | undefined, options?: CellOptions): number => {
      const offset = endOf(fields);
      fields.push({ name: prefix + name, offset, length, initial: options?.initial, format: options?.format });
      return offset;
    };
    return {
      global: (name, options) => add(this.globalFields, name, undefined, options),
      globalArray: (name, length, options) => {
        const base = add(this.globalFields, name, length, options);
        return (index) => base + index;
      },
      perThread: (name, options) => {
        const base = firstBlock + add(this.threadFields, name, undefined, options);
        return (thread) => base + thread * blockSize;
      },
      perThreadArray: (name, length, options) => {
        const base = firstBlock + add(this.threadFields, name, length, options);
        return (thread, index) => base + thread * blockSize + index;
      },
      scope: (inner) => this.declarer(`${prefix}${inner}.`),
    };
  }
}

function valueAt(initial: NonNullable<CellOptions["initial"]>, index: number): number {
  return typeof initial === "function" ? initial(index) : initial;
}

function endOf(fields: readonly Field[]): number {
  const last = fields.at(-1);
  return last === undefined ? 0 : last.offset + (last.length ?? 1);
}
