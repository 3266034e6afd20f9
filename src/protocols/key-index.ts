import type { Name } from "../algorithms/parts/names.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { declareNames, hasName, writeName } from "./name-cells.js";

/** Rows count from 1, so this also ends a chain. */
export const NO_ROW = 0;

/** The low bits of a name's first word, its `key`, are a hash, and choose its bucket. */
export interface IndexCells {
  readonly first: (hash: number) => Cell;
  readonly next: (row: number) => Cell;
  readonly name: (row: number) => Cell;
  /** These two are for `Spares`. */
  readonly hook: (hash: number) => Cell;
  readonly spare: (row: number) => Cell;
}

export function declareIndex(declare: Declare, rows: number, tailWords: number): IndexCells {
  const buckets = 2 ** Math.ceil(Math.log2(2 * rows));
  const first = declare.globalArray("first", buckets);
  const hook = declare.globalArray("hook", buckets);
  // What the user of a spare writes lies together, and apart from other rows.
  const record = declareNames(declare, "key", rows + 1, 1 + tailWords);
  return {
    first: (hash) => first(hash & (buckets - 1)),
    hook: (hash) => hook(hash & (buckets - 1)),
    next: declare.globalArray("next", rows + 1),
    spare: record,
    name: (row) => record(row) + 1,
  };
}

/**
 * Finds the row of a key: a hash table with chains, used under the guard. A row leaves its chain with one store and joins
 * another with one more, and is written only in between. So a death leaves at worst an idle row that is in no chain.
 */
export class KeyIndex {
  constructor(
    private readonly memory: Memory,
    private readonly cells: IndexCells,
  ) {}

  find(name: Name): number {
    return this.firstRow(name.key, (row) => this.hasKey(row, name));
  }

  hasKey(row: number, name: Name): boolean {
    return this.hashOf(row) === name.key && hasName(this.memory, this.cells.name(row), name);
  }

  hashOf(row: number): number {
    return this.memory.load(this.cells.name(row));
  }

  /** The first row in a bucket's chain that passes `test`, or `NO_ROW`. */
  firstRow(hash: number, test: (row: number) => boolean): number {
    const { memory, cells } = this;
    let row = memory.load(cells.first(hash));
    while (row !== NO_ROW && !test(row)) row = memory.load(cells.next(row));
    return row;
  }

  /** Gives a row that is in no chain to a key that has none. */
  link(row: number, name: Name): void {
    const { memory, cells } = this;
    writeName(memory, cells.name(row), name);
    memory.store(cells.next(row), memory.load(cells.first(name.key)));
    memory.store(cells.first(name.key), row);
  }

  unlink(row: number): void {
    const { memory, cells } = this;
    let link = cells.first(this.hashOf(row));
    for (let found = memory.load(link); found !== row; found = memory.load(link)) {
      if (found === NO_ROW) return;
      link = cells.next(found);
    }
    memory.store(link, memory.load(cells.next(row)));
  }
}
