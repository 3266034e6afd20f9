import type { Move } from "../run/moves.js";
import { type Components, type Region, Tour } from "./components.js";
import { includeFlushes, withholdsStore } from "./flushing.js";
import type { Graph } from "./graph.js";

/**
 * Where in a region one thread can be made to wait. There are finitely many states, so its own steps are unbounded
 * exactly where it takes a step on a cycle, fair to the other threads or not. Falling asleep counts too.
 */
export class Waits {
  private readonly waits: Uint8Array;

  constructor(
    private readonly graph: Graph,
    private readonly components: Components,
    private readonly thread: number,
    private readonly region: Region,
  ) {
    this.waits = new Uint8Array(graph.size);
    let moves = false;
    const note = (edge: number): void => {
      moves ||= graph.mover(edge) === thread;
    };
    components.forEach(region, (component) => {
      moves = false;
      component.forEachEdge(note);
      if (!this.isAsleep(component.first) && (!moves || withholdsStore(graph, component))) return;
      component.forEachState((state) => {
        this.waits[state] = 1;
      });
    });
  }

  readonly has = (state: number): boolean => this.waits[state] === 1;

  /** The one nearest to the initial state. */
  get first(): number | undefined {
    const state = this.waits.indexOf(1);
    return state < 0 ? undefined : state;
  }

  loopAt(state: number): Move[] {
    if (this.isAsleep(state)) return [];
    const { graph } = this;
    let states: Int32Array = new Int32Array();
    this.components.forEach(this.region, (component) => {
      if (component.has(state)) states = component.states;
    });
    const tour = new Tour(graph, this.region, states, state);
    tour.include((edge) => graph.mover(edge) === this.thread);
    includeFlushes(graph, tour, state);
    tour.close();
    return graph.movesAlong(state, tour.edges);
  }

  private isAsleep(state: number): boolean {
    return this.graph.thread(state, this.thread).rest === "asleep";
  }
}
