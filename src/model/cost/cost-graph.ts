import type { Move } from "../run/moves.js";
import type { CostModel } from "../run/remote-references.js";
import { Mark } from "../run/thread-state.js";
import type { Edges } from "../search/components.js";
import type { Graph } from "../search/graph.js";
import { Memories } from "../search/memories.js";
import { intList, RowSet } from "../search/tables.js";
import { Touch, type Touches } from "./touches.js";

/**
 * A graph as one thread pays for it. Each state is one of the graph's together with the cells of which the thread has a
 * valid copy, so that every edge has a fixed cost of 0 or 1. Under DSM there are no copies.
 */
export class CostGraph implements Edges {
  private readonly states = new RowSet(2);
  /** A cache is a memory whose cells are 1 where it has a copy. */
  private readonly caches: Memories;
  private readonly edgeStarts = intList();
  private readonly targets = intList();
  /** Twice the graph's edge, plus the cost. */
  private readonly labels = intList();
  private readonly row = new Int32Array(2);

  constructor(
    private readonly graph: Graph,
    private readonly touches: Touches,
    private readonly model: CostModel,
    readonly thread: number,
  ) {
    this.caches = new Memories(new Int32Array(graph.space.instance.layout.size));
    this.states.intern(this.row);
    this.edgeStarts.push(0);
  }

  get size(): number {
    return this.states.size;
  }

  get isComplete(): boolean {
    return this.edgeStarts.length > this.size;
  }

  get bytes(): number {
    const lists = [this.edgeStarts, this.targets, this.labels];
    return lists.reduce((sum, list) => sum + list.items.byteLength, this.states.bytes + this.caches.bytes);
  }

  /** Finds the edges of up to `count` more states. */
  expand(count: number): void {
    const { graph, states, edgeStarts, row } = this;
    const banned = graph.space.instance.bounds.aborts ? 0 : Mark.EXHAUST;
    for (let left = count; left > 0 && !this.isComplete; left--) {
      const state = states.at(edgeStarts.length - 1, 0);
      const cache = states.at(edgeStarts.length - 1, 1);
      for (let edge = graph.firstEdge(state), end = graph.firstEdge(state + 1); edge < end; edge++) {
        if (graph.marks(edge) & banned) continue;
        row[0] = graph.target(edge);
        row[1] = this.model === "cc" ? this.cacheAfter(cache, edge) : cache;
        this.targets.push(states.intern(row));
        this.labels.push(2 * edge + Number(this.isRemote(cache, edge)));
      }
      edgeStarts.push(this.targets.length);
    }
  }

  firstEdge(state: number): number {
    return this.edgeStarts.at(Math.min(state, this.edgeStarts.length - 1));
  }

  target(edge: number): number {
    return this.targets.at(edge);
  }

  cost(edge: number): number {
    return this.labels.at(edge) & 1;
  }

  /** The marks of a step of the thread's own. Another's has none. */
  ownMarks(edge: number): number {
    const original = this.labels.at(edge) >> 1;
    return this.graph.mover(original) === this.thread ? this.graph.marks(original) : 0;
  }

  /** The moves along a path of edges that starts at `state`. */
  movesAlong(state: number, edges: readonly number[]): Move[] {
    const originals = edges.map((edge) => this.labels.at(edge) >> 1);
    return this.graph.movesAlong(this.states.at(state, 0), originals);
  }

  // These two are `RemoteReferences` for one thread, on numbered caches.

  private isRemote(cache: number, edge: number): boolean {
    const { graph, touches, thread } = this;
    if (graph.mover(edge) !== thread || touches.kind(edge) === Touch.NONE) return false;
    if (this.model === "dsm") return graph.space.instance.layout.homeOf(touches.cell(edge)) !== thread;
    return touches.kind(edge) !== Touch.READS || this.caches.read(cache, touches.cell(edge)) === 0;
  }

  private cacheAfter(cache: number, edge: number): number {
    const { caches, touches } = this;
    const kind = touches.kind(edge);
    if (kind !== Touch.WRITES && (kind !== Touch.READS || this.graph.mover(edge) !== this.thread)) return cache;
    const hasCopy = Number(kind === Touch.READS);
    return caches.read(cache, touches.cell(edge)) === hasCopy
      ? cache
      : caches.write(cache, touches.cell(edge), hasCopy);
  }
}
