import type { Name } from "../algorithms/parts/names.js";
import type { Cell, Memory } from "../memory/memory.js";

/** Where a name is kept: its key at 0, and its tail after that. */
export type NameCells = (index: number) => Cell;

/**
 * The key is written last and read last. So where clearing the key withdraws a name, a reader that needs no guard cannot
 * pair the old key with a new tail that is yet to count.
 */
export function writeName(memory: Memory, cells: NameCells, { key, tail }: Name): void {
  for (let index = 0; index < tail.length; index++) memory.store(cells(1 + index), tail[index] as number);
  memory.store(cells(0), key);
}

export function hasName(memory: Memory, cells: NameCells, { key, tail }: Name): boolean {
  for (let index = 0; index < tail.length; index++) if (memory.load(cells(1 + index)) !== tail[index]) return false;
  return memory.load(cells(0)) === key;
}
