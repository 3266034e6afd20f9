import type { Move } from "../run/moves.js";
import type { Violation } from "../run/safety.js";
import { Mark, type ThreadState } from "../run/thread-state.js";
import type { Node } from "./automaton.js";
import type { Stability } from "./stability.js";
import { moveFrom, type StateSpace, type Visit } from "./state-space.js";
import { IntList, intList, RowSet } from "./tables.js";

const THREAD_BITS = 5;
/** Sets of threads are bit masks. */
export const MAX_SEARCHED_THREADS = 2 ** THREAD_BITS;

/** A violation, and the steps that show it. */
export interface Failure extends Violation {
  /** From the initial state. */
  readonly schedule: readonly Move[];
  /** For a failure to make progress: steps that can follow `schedule` again and again. Empty if nobody can move. */
  readonly loop?: readonly Move[];
}

/** The reachable states, found breadth first, so a lower number is never further from the start. */
export class Graph {
  /** States below this have had their edges found. */
  expanded = 0;
  transitions = 0;
  exhausted = false;
  /** The first violation of exclusion or of an invariant, at which the search stops. */
  failure: Failure | undefined;
  /** The first state at each distance from the start. */
  readonly levels: number[] = [0];
  private readonly states: RowSet;
  private readonly parents = intList();
  private readonly edgeStarts = intList();
  private readonly targets = intList();
  private readonly labels = new IntList(new Uint16Array(64));
  private readonly row: Int32Array;
  private readonly settled: Int32Array;
  private found: Violation | undefined;
  private foundAt = 0;

  constructor(
    readonly space: StateSpace,
    private readonly keepsEdges: boolean,
    /** With this, the graph leaves out the states from which a thread can `hurry`. */
    private readonly stability?: Stability,
  ) {
    this.states = new RowSet(space.width);
    this.row = new Int32Array(space.width);
    this.settled = new Int32Array(space.width);
    this.states.intern(this.row);
    this.parents.push(0);
    this.edgeStarts.push(0);
    this.found = space.violation(this.row, 0, 0);
  }

  get size(): number {
    return this.states.size;
  }

  get isComplete(): boolean {
    return this.expanded === this.size;
  }

  get bytes(): number {
    const lists = [this.parents, this.edgeStarts, this.targets, this.labels];
    return lists.reduce((sum, list) => sum + list.items.byteLength, this.states.bytes + this.space.bytes);
  }

  /** Finds the edges of up to `count` more states, stopping early at `maxStates` or at a failure. */
  expand(count: number, maxStates: number): void {
    const { levels } = this;
    const end = this.expanded + count;
    while (this.expanded < end && !this.isComplete && this.size <= maxStates && !this.found) {
      if (this.expanded === levels[levels.length - 1]) levels.push(this.size);
      this.forEachStep(this.expanded, this.addEdge);
      if (this.keepsEdges) this.edgeStarts.push(this.targets.length);
      this.expanded++;
    }
    // Edges that rested on a guess since withdrawn cannot be turned back into moves.
    if (this.found && !this.stability?.isRefuted)
      this.failure = { ...this.found, schedule: this.scheduleTo(this.foundAt) };
  }

  private readonly addEdge: Visit = (reached, thread, marks) => {
    const row = this.settle(reached, thread);
    const target = this.states.intern(row);
    this.transitions++;
    if (marks & Mark.EXHAUST) this.exhausted = true;
    if (this.keepsEdges) {
      this.targets.push(target);
      this.labels.push((marks << THREAD_BITS) | thread);
    }
    if (target < this.parents.length) return;
    this.parents.push(this.expanded);
    if (this.found) return;
    this.found = this.space.violation(row, thread, marks);
    this.foundAt = target;
  };

  /** The edges of `state` run from this up to `firstEdge(state + 1)`. */
  firstEdge(state: number): number {
    return this.edgeStarts.at(Math.min(state, this.expanded));
  }

  target(edge: number): number {
    return this.targets.at(edge);
  }

  mover(edge: number): number {
    return this.labels.at(edge) & (MAX_SEARCHED_THREADS - 1);
  }

  marks(edge: number): number {
    return this.labels.at(edge) >> THREAD_BITS;
  }

  node(state: number, thread: number): Node {
    return this.space.node(thread, this.states.at(state, thread));
  }

  thread(state: number, thread: number): ThreadState {
    return this.node(state, thread).state;
  }

  /** The number of the state's memory. */
  memory(state: number): number {
    return this.states.at(state, this.space.threads);
  }

  /** A quick test of whether `thread` is in a state that satisfies `predicate`. Good until the graph grows. */
  where(thread: number, predicate: (state: ThreadState) => boolean): (state: number) => boolean {
    const answers = Uint8Array.from(this.space.nodesOf(thread), (node) => Number(predicate(node.state)));
    const { rows, width } = this.states;
    return (state) => answers[rows[state * width + thread] as number] === 1;
  }

  /** From the initial state, by as few edges as there can be. */
  scheduleTo(state: number): Move[] {
    const edges: Move[][] = [];
    for (let child = state; child !== 0; child = this.parents.at(child)) {
      const isChild = (row: Int32Array): boolean => row.every((item, column) => item === this.states.at(child, column));
      edges.push(this.movesFrom(this.parents.at(child), isChild)[0] as Move[]);
    }
    return edges.reverse().flat();
  }

  /** The moves along a path of edges that starts at `state`. */
  movesAlong(state: number, edges: readonly number[]): Move[] {
    return edges.flatMap((edge, index) => {
      const from = index === 0 ? state : this.target(edges[index - 1] as number);
      return this.movesFrom(from, () => true)[edge - this.firstEdge(from)] as Move[];
    });
  }

  /** Visits the steps that the edges of `state` begin with, in their order. */
  forEachStep(state: number, visit: Visit): void {
    this.states.copy(state, this.row);
    for (let thread = 0; thread < this.space.threads; thread++) this.space.successors(this.row, thread, visit);
  }

  /** For each edge, its own move and those that were hurried along with it. */
  private movesFrom(state: number, leadsTo: (row: Int32Array) => boolean): Move[][] {
    const edges: Move[][] = [];
    this.forEachStep(state, (row, thread, _marks, opening, closing) => {
      const moves = [moveFrom(thread, opening, closing)];
      if (leadsTo(this.settle(row, thread, moves))) edges.push(moves);
    });
    return edges;
  }

  /** The state that stands for `row`, which `mover` has just reached from `this.row`. */
  private settle(row: Int32Array, mover: number, moves?: Move[]): Int32Array {
    const { space, stability, settled } = this;
    if (!stability) return row;
    const { threads } = space;
    for (let column = 0; column <= threads; column++) settled[column] = row[column] as number;
    const wrote = row[threads] !== this.row[threads];
    for (let thread = 0; thread < threads; thread++) {
      if (!wrote && thread !== mover && row[thread] === this.row[thread]) continue;
      for (let steps = space.hurry(settled, thread, stability); moves && steps > 0; steps--) moves.push({ thread });
    }
    return settled;
  }
}
