import { intList } from "./tables.js";

const UNSEEN = 0;
/** Higher than the position of any state on the stack, so that it never lowers a link. */
const FINISHED = 2 ** 31 - 1;

/** Numbered states and edges. Those of a state run from `firstEdge(state)` up to `firstEdge(state + 1)`. */
export interface Edges {
  readonly size: number;
  firstEdge(state: number): number;
  target(edge: number): number;
}

/** A set of states, each reachable from the others. Valid only while it is being visited. */
export interface Component {
  /** Any one of them. */
  readonly first: number;
  /** A copy, which may be kept. */
  readonly states: Int32Array;
  has(state: number): boolean;
  forEachState(visit: (state: number) => void): void;
  /** Calls `visit` for each edge that stays inside. */
  forEachEdge(visit: (edge: number) => void): void;
}

/** A part of a graph. */
export interface Region {
  hasState(state: number): boolean;
  hasEdge(edge: number): boolean;
}

/** Finds strongly connected components, by Tarjan's algorithm without recursion. */
export class Components {
  /** A state's position on the stack, counting from 1, while it is there. */
  private readonly position: Int32Array;
  private readonly stack: Int32Array;
  /** Three words for each call that the recursion would have open: its state, its next edge and its low link. */
  private readonly frames: Int32Array;

  constructor(private readonly graph: Edges) {
    this.position = new Int32Array(graph.size);
    this.stack = new Int32Array(graph.size);
    this.frames = new Int32Array(3 * graph.size);
  }

  /** Visits each component of `region`, or of the part of it `within` a component found earlier. */
  forEach(region: Region, visit: (component: Component) => void, within?: Int32Array): void {
    const { position } = this;
    if (within) for (const state of within) position[state] = UNSEEN;
    else
      for (let state = 0; state < position.length; state++)
        position[state] = region.hasState(state) ? UNSEEN : FINISHED;

    const count = within?.length ?? position.length;
    for (let index = 0; index < count; index++) {
      const root = within ? (within[index] as number) : index;
      if (position[root] === UNSEEN) this.search(root, region, visit);
    }
  }

  private search(root: number, region: Region, visit: (component: Component) => void): void {
    const { graph, position, stack, frames } = this;
    let height = 0;
    let frame = 0;
    let state = root;
    let edge = graph.firstEdge(state);
    stack[height++] = state;
    position[state] = height;
    let low = height;

    for (;;) {
      if (edge < graph.firstEdge(state + 1)) {
        const target = graph.target(edge);
        const seen = position[target] as number;
        if (seen >= low || !region.hasEdge(edge)) edge++;
        else if (seen !== UNSEEN) low = seen;
        else {
          frames[frame++] = state;
          frames[frame++] = edge + 1;
          frames[frame++] = low;
          state = target;
          edge = graph.firstEdge(state);
          stack[height++] = state;
          position[state] = height;
          low = height;
        }
        continue;
      }

      if (low === position[state]) {
        visit(new StackTop(graph, region, position, stack, low, height));
        while (height >= low) position[stack[--height] as number] = FINISHED;
      }
      if (frame === 0) return;
      low = Math.min(low, frames[--frame] as number);
      edge = frames[--frame] as number;
      state = frames[--frame] as number;
    }
  }
}

/** The component that lies on the stack from position `low` to `high`. */
class StackTop implements Component {
  constructor(
    private readonly graph: Edges,
    private readonly region: Region,
    private readonly position: Int32Array,
    private readonly stack: Int32Array,
    private readonly low: number,
    private readonly high: number,
  ) {}

  get first(): number {
    return this.stack[this.low - 1] as number;
  }

  get states(): Int32Array {
    return this.stack.slice(this.low - 1, this.high);
  }

  has(state: number): boolean {
    const at = this.position[state] as number;
    return at >= this.low && at <= this.high;
  }

  forEachState(visit: (state: number) => void): void {
    for (let index = this.low - 1; index < this.high; index++) visit(this.stack[index] as number);
  }

  forEachEdge(visit: (edge: number) => void): void {
    const { graph, low, high } = this;
    for (let index = low - 1; index < high; index++) {
      const state = this.stack[index] as number;
      for (let edge = graph.firstEdge(state), end = graph.firstEdge(state + 1); edge < end; edge++) {
        if (this.has(graph.target(edge)) && this.region.hasEdge(edge)) visit(edge);
      }
    }
  }
}

/** A path that grows inside one component, until it is closed into a loop. */
export class Tour {
  readonly edges: number[] = [];
  private readonly members: Set<number>;
  private at: number;

  constructor(
    private readonly graph: Edges,
    private readonly region: Region,
    states: Int32Array,
    private readonly start: number,
  ) {
    this.members = new Set(states);
    this.at = start;
  }

  /** Goes by a shortest way through an edge that `isWanted`, unless it has taken one already. */
  include(isWanted: (edge: number) => boolean): void {
    if (!this.edges.some(isWanted)) this.extend(isWanted);
  }

  close(): void {
    if (this.at !== this.start) this.extend((edge) => this.graph.target(edge) === this.start);
  }

  private extend(isWanted: (edge: number) => boolean): void {
    const { graph, members, region } = this;
    const isInside = (edge: number): boolean => members.has(graph.target(edge)) && region.hasEdge(edge);
    const path = shortestPath(graph, this.at, isInside, isWanted);
    this.edges.push(...path);
    this.at = graph.target(path.at(-1) as number);
  }
}

/** The fewest edges that lead from `start` through one that `isLast`. There must be such a way. */
export function shortestPath(
  graph: Edges,
  start: number,
  isAllowed: (edge: number) => boolean,
  isLast: (edge: number) => boolean,
): number[] {
  const seen = new Uint8Array(graph.size);
  // The queue: a state, the edge that led to it, and the position of the state that it came from.
  const [states, edges, origins] = [intList(), intList(), intList()];
  const reach = (state: number, edge: number, origin: number): void => {
    seen[state] = 1;
    states.push(state);
    edges.push(edge);
    origins.push(origin);
  };
  reach(start, 0, 0);
  for (let item = 0; item < states.length; item++) {
    const state = states.at(item);
    for (let edge = graph.firstEdge(state), end = graph.firstEdge(state + 1); edge < end; edge++) {
      if (!isAllowed(edge)) continue;
      if (isLast(edge)) {
        const path = [edge];
        for (let back = item; back > 0; back = origins.at(back)) path.push(edges.at(back));
        return path.reverse();
      }
      if (!seen[graph.target(edge)]) reach(graph.target(edge), edge, item);
    }
  }
  throw new Error("A graph lacks an edge that it was chosen for.");
}
