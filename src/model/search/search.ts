import type { Property } from "../../algorithms/algorithm.js";
import type { Budget, Limit } from "./budget.js";
import { type Failure, Graph } from "./graph.js";
import { analyse } from "./properties.js";
import type { Stability } from "./stability.js";
import type { StateSpace } from "./state-space.js";

export const STATES_BETWEEN_LOOKS = 2048;
const FIRST_EARLY_ANALYSIS = 50_000;
/** What `analyse` allocates for each state. */
const ANALYSIS_BYTES = 32;

/** Grows one graph until there is a verdict. It can be paused. */
export class Search {
  readonly graph: Graph;
  failure: Failure | undefined;
  stoppedBy: Limit | undefined;
  private readonly needsEdges: boolean;
  private nextAnalysis = FIRST_EARLY_ANALYSIS;
  private widestFrontier = 0;

  constructor(
    space: StateSpace,
    private readonly properties: readonly Property[],
    private readonly budget: Budget,
    private readonly stability?: Stability,
  ) {
    this.needsEdges = properties.some((property) => property !== "exclusion");
    this.graph = new Graph(space, this.needsEdges, stability);
  }

  get isOver(): boolean {
    return this.failure !== undefined || this.stoppedBy !== undefined || this.graph.isComplete;
  }

  /** Goes on until it is over, has `pauseAt` states, or has refuted the guess that it was reduced by. */
  run(pauseAt = Number.POSITIVE_INFINITY): void {
    const { graph, budget } = this;
    while (!this.isOver && graph.size <= pauseAt) {
      graph.expand(STATES_BETWEEN_LOOKS, Math.min(budget.maxStates, pauseAt));
      budget.report(graph);
      this.failure = graph.failure;
      if (this.failure || this.stability?.isRefuted) return;
      if (!graph.isComplete)
        this.stoppedBy = budget.limitReached(graph, this.needsEdges ? graph.size * ANALYSIS_BYTES : 0);
      if (this.isOver) this.analyse();
      else this.lookEarly();
    }
  }

  private analyse(): void {
    if (this.needsEdges) this.failure ??= analyse(this.graph, this.properties);
  }

  /** A failure near the start need not wait for the whole graph. */
  private lookEarly(): void {
    const { graph } = this;
    const frontier = graph.size - graph.expanded;
    this.widestFrontier = Math.max(this.widestFrontier, frontier);
    // A frontier that has shrunk means that the end, and the full analysis, are near.
    if (graph.size < this.nextAnalysis || frontier <= 0.8 * this.widestFrontier) return;
    this.nextAnalysis = 8 * graph.size;
    this.analyse();
    // One that is longer than the graph is deep might not be the shortest.
    if (!this.stability && (this.failure?.schedule.length ?? 0) >= graph.levels.length - 1) this.failure = undefined;
  }
}
