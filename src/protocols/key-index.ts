import type { Name } from "../algorithms/parts/names.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { declareNames, hasName, writeName } from "./name-cells.js";

/** Rows count from 1, so this also ends a chain. */
export const NO_ROW = 0;

export type HashedName = Name & { readonly hash: number };

export interface IndexCells {
  readonly first: (hash: number) => Cell;
  readonly next: (row: number) => Cell;
  readonly hash: (row: number) => Cell;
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
  const record = declareNames(declare, "key", rows + 1, 2 + tailWords);
  return {
    first: (hash) => first(hash & (buckets - 1)),
    hook: (hash) => hook(hash & (buckets - 1)),
    next: declare.globalArray("next", rows + 1),
    spare: record,
    hash: (row) => record(row) + 1,
    name: (row) => record(row) + 2,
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

  find(key: HashedName): number {
    const { memory, cells } = this;
    let row = memory.load(cells.first(key.hash));
    while (row !== NO_ROW && !this.hasKey(row, key)) row = memory.load(cells.next(row));
    return row;
  }

  hasKey(row: number, key: HashedName): boolean {
    return this.hashOf(row) === key.hash && hasName(this.memory, this.cells.name(row), key);
  }

  hashOf(row: number): number {
    return this.memory.load(this.cells.hash(row));
  }

  /** Whether every row in a bucket's chain passes `test`. */
  isEveryRow(hash: number, test: (row: number) => boolean): boolean {
    const { memory, cells } = this;
    let row = memory.load(cells.first(hash));
    while (row !== NO_ROW && test(row)) row = memory.load(cells.next(row));
    return row === NO_ROW;
  }

  /** Gives a row that is in no chain to a key that has none. */
  link(row: number, key: HashedName): void {
    const { memory, cells } = this;
    this.write(row, key);
    memory.store(cells.next(row), memory.load(cells.first(key.hash)));
    memory.store(cells.first(key.hash), row);
  }

  /** For a row that is in no chain. */
  write(row: number, key: HashedName): void {
    this.memory.store(this.cells.hash(row), key.hash);
    writeName(this.memory, this.cells.name(row), key);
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
