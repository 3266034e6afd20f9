// How a trace shows a cell. A running lock needs none of this.
import { type Field, type Layout, NO_HOME } from "./layout.js";
import type { Cell } from "./memory.js";

/** Such as `turn`, `flag[1]` or `barricade[1][0]`. Undefined if no declared cell is there. */
export function nameOfCell(layout: Layout, cell: Cell): string | undefined {
  const found = locate(layout, cell);
  if (found === undefined) return undefined;
  const home = layout.homeOf(cell);
  const thread = home === NO_HOME ? "" : `[${home}]`;
  return found.field.name + thread + (found.field.length === undefined ? "" : `[${found.index}]`);
}

export function formatCell(layout: Layout, cell: Cell, value: number): string {
  return locate(layout, cell)?.field.format?.(value) ?? String(value);
}

function locate(layout: Layout, cell: Cell): { field: Field; index: number } | undefined {
  if (!Number.isInteger(cell) || cell < 0 || cell >= layout.size) return undefined;
  const isGlobal = cell < layout.firstBlock;
  const offset = isGlobal ? cell : (cell - layout.firstBlock) % layout.blockSize;
  const field = (isGlobal ? layout.globalFields : layout.threadFields).findLast((each) => each.offset <= offset);
  if (field === undefined || offset >= field.offset + (field.length ?? 1)) return undefined;
  return { field, index: offset - field.offset };
}
