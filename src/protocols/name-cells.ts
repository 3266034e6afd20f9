import type { Name } from "../algorithms/parts/names.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";

/** Room for `count` names. A name is known by the cell of its key, which its tail follows. */
export function declareNames(
  declare: Declare,
  label: string,
  count: number,
  tailWords: number,
  initialKey = 0,
): (index: number) => Cell {
  const width = 1 + tailWords;
  const initial = initialKey && ((word: number): number => (word % width === 0 ? initialKey : 0));
  const words = declare.globalArray(label, count * width, { initial });
  return (index) => words(index * width);
}

export const tailOf = (name: Cell, index: number): Cell => name + 1 + index;

/**
 * The key is written last and read last. So where clearing the key withdraws a name, a reader that needs no guard cannot
 * pair the old key with a new tail that is yet to count.
 */
export function writeName(memory: Memory, cell: Cell, { key, tail }: Name): void {
  for (let index = 0; index < tail.length; index++) memory.store(tailOf(cell, index), tail[index] as number);
  memory.store(cell, key);
}

export function hasName(memory: Memory, cell: Cell, { key, tail }: Name): boolean {
  for (let index = 0; index < tail.length; index++) if (memory.load(tailOf(cell, index)) !== tail[index]) return false;
  return memory.load(cell) === key;
}
