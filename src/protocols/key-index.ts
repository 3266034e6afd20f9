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
}

export function declareIndex(declare: Declare, rows: number, tailWords: number): IndexCells {
  const buckets = 2 ** Math.ceil(Math.log2(2 * rows));
  const first = declare.globalArray("first", buckets);
  return {
    first: (hash) => first(hash & (buckets - 1)),
    next: declare.globalArray("next", rows + 1),
    hash: declare.globalArray("hash", rows + 1),
    name: declareNames(declare, "key", rows + 1, tailWords),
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
    while (row !== NO_ROW && !(memory.load(cells.hash(row)) === key.hash && hasName(memory, cells.name(row), key))) {
      row = memory.load(cells.next(row));
    }
    return row;
  }

  /** Gives an idle row to a key that has none. */
  assign(row: number, key: HashedName): void {
    const { memory, cells } = this;
    this.unlink(row);
    memory.store(cells.hash(row), key.hash);
    writeName(memory, cells.name(row), key);
    memory.store(cells.next(row), memory.load(cells.first(key.hash)));
    memory.store(cells.first(key.hash), row);
  }

  private unlink(row: number): void {
    const { memory, cells } = this;
    let link = cells.first(memory.load(cells.hash(row)));
    for (let found = memory.load(link); found !== row; found = memory.load(link)) {
      if (found === NO_ROW) return;
      link = cells.next(found);
    }
    memory.store(link, memory.load(cells.next(row)));
  }
}
