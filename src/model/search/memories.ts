import type { Cell } from "../../memory/memory.js";
import { RowSet } from "./tables.js";

const RECENT_WRITES = 1 << 14;

/**
 * Every distinct content of shared memory, by number; 0 is the initial one. Many states share one content. A cell gets a
 * column when it is first changed, and the column holds its difference from the initial value.
 */
export class Memories {
  private readonly contents = new RowSet(4);
  private readonly columnOf: Int32Array;
  private columns = 0;
  private scratch = new Int32Array(4);
  /** Four words an entry: memory plus one, cell, value, and the memory that resulted. */
  private readonly recent = new Int32Array(4 * RECENT_WRITES);

  constructor(private readonly initial: Int32Array) {
    this.columnOf = new Int32Array(initial.length).fill(-1);
    this.contents.intern(this.scratch);
  }

  get bytes(): number {
    return this.contents.bytes;
  }

  read(memory: number, cell: Cell): number {
    const column = this.columnOf[cell] as number;
    return (this.initial[cell] as number) ^ (column < 0 ? 0 : this.contents.at(memory, column));
  }

  write(memory: number, cell: Cell, value: number): number {
    const { recent } = this;
    const entry = 4 * ((Math.imul(memory, 61) + Math.imul(cell, 7) + Math.imul(value, 1021)) & (RECENT_WRITES - 1));
    if (recent[entry] !== memory + 1 || recent[entry + 1] !== cell || recent[entry + 2] !== value) {
      const column = this.column(cell);
      this.contents.copy(memory, this.scratch);
      this.scratch[column] = value ^ (this.initial[cell] as number);
      recent[entry] = memory + 1;
      recent[entry + 1] = cell;
      recent[entry + 2] = value;
      recent[entry + 3] = this.contents.intern(this.scratch);
    }
    return recent[entry + 3] as number;
  }

  private column(cell: Cell): number {
    if (this.columnOf[cell] === -1) this.columnOf[cell] = this.columns++;
    if (this.columns > this.contents.width) {
      this.contents.widen(Math.min(this.initial.length, Math.ceil(this.columns * 1.25)));
      this.scratch = new Int32Array(this.contents.width);
    }
    return this.columnOf[cell] as number;
  }
}
