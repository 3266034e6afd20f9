import type { Cell } from "../../memory/memory.js";
import { isRead } from "../run/remote-references.js";
import { written } from "../run/thread-state.js";
import type { Graph } from "../search/graph.js";
import { intList } from "../search/tables.js";

/** What a step does to a cell, as far as a cache can tell. `MISSES` is a notify or a failed compare-and-swap. */
export const Touch = { NONE: 0, READS: 1, WRITES: 2, MISSES: 3 } as const;

/** The access that each edge of a graph makes, which the graph itself has no room for. */
export class Touches {
  private readonly items = intList();
  private states = 0;

  constructor(private readonly graph: Graph) {}

  get bytes(): number {
    return this.items.items.byteLength;
  }

  /** Takes in the edges that the graph has gained. */
  update(): void {
    const { graph, items } = this;
    for (; this.states < graph.expanded; this.states++) {
      const memory = graph.memory(this.states);
      graph.forEachStep(this.states, (_row, _thread, _marks, { access }) => {
        if (!access) return items.push(Touch.NONE);
        const writes = written(access, graph.space.read(memory, access.cell)) !== undefined;
        items.push(4 * access.cell + (writes ? Touch.WRITES : isRead(access) ? Touch.READS : Touch.MISSES));
      });
    }
  }

  kind(edge: number): number {
    return this.items.at(edge) & 3;
  }

  cell(edge: number): Cell {
    return this.items.at(edge) >> 2;
  }
}
