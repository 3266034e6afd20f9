import { type Algorithm, COUNTER_LIMIT } from "../algorithms/algorithm.js";
import { CostGraph } from "./cost/cost-graph.js";
import { DEAREST_BYTES, type Dearest, dearestPassage } from "./cost/dearest.js";
import { findLap, LAPS } from "./cost/laps.js";
import { Touches } from "./cost/touches.js";
import { ModelError, requireInteger } from "./errors.js";
import type { Bounds } from "./run/bounds.js";
import { Instance } from "./run/instance.js";
import type { Move } from "./run/moves.js";
import type { CostModel } from "./run/remote-references.js";
import { Budget, type Limit, type Limits, type Stop } from "./search/budget.js";
import { type Failure, Graph, MAX_SEARCHED_THREADS } from "./search/graph.js";
import { STATES_BETWEEN_LOOKS } from "./search/search.js";
import { StateSpace } from "./search/state-space.js";

const FIRST_LOOK = 2000;
const LOOK_FOR_LAP_AT = 100_000;

/** Unlike in a check, nobody gives up by default. */
export interface WorstOptions extends Partial<Omit<Bounds, "crashes" | "stalls" | "memory" | "buffer">>, Limits {
  /** Default `dsm`. */
  readonly model?: CostModel;
}

/** Plain JSON. */
export interface WorstResult extends Stop {
  readonly algorithm: string;
  readonly model: CostModel;
  readonly bounds: Bounds;
  /** Remote references. `incomplete` if a limit or a `failure` stopped the search before it had found a loop. */
  readonly worst: number | "unbounded" | "incomplete";
  /** The thread that pays, and the steps in which it does. Absent if the search is incomplete. */
  readonly thread?: number;
  readonly schedule?: readonly Move[];
  /** If `unbounded`: steps that can follow `schedule` again and again, and cost the thread's passage more each time. */
  readonly loop?: readonly Move[];
  /** Set if random runs found the loop, and saw it repeat this often. A counter that goes up in it ends it at its limit. */
  readonly laps?: number;
  /** Exclusion failed, or the algorithm threw. */
  readonly failure?: Failure;
  /** Whether a counter reached `counterLimit`. Runs beyond that were not explored. */
  readonly exhausted: boolean;
  readonly states: number;
  readonly seconds: number;
}

/**
 * The most remote references that one passage can make, over every schedule within the bounds. A refused request is a
 * withdrawal too, so without `aborts` a thread goes no further than the step in which it would be refused.
 *
 * @throws ModelError if the options or the algorithm cannot be used.
 */
export function worstCase(algorithm: Algorithm, options: WorstOptions = {}): WorstResult {
  const budget = new Budget(options);
  const { model = "dsm", aborts = false } = options;
  if (model !== "dsm" && model !== "cc") throw new ModelError(`model must be dsm or cc, not ${String(model)}.`);
  const instance = new Instance(algorithm, { ...options, aborts, crashes: 0, stalls: 0, memory: "sc" });
  const { bounds } = instance;
  requireInteger("threads", bounds.threads, 1, MAX_SEARCHED_THREADS);

  // The timing of a read decides what it costs, so no step is hurried. These two reductions keep every access.
  const reductions = { merges: true, renames: algorithm.symmetricSessions === true };
  const graph = new Graph(new StateSpace(instance, true, undefined, reductions), true);
  const touches = new Touches(graph);
  const result = (found: Pick<WorstResult, "worst"> & Partial<WorstResult>): WorstResult => ({
    ...{ algorithm: algorithm.name, model, bounds, ...found },
    ...{ exhausted: graph.exhausted, states: graph.size, seconds: budget.seconds },
  });

  let mayHideLap = [bounds.passages ?? Number.POSITIVE_INFINITY].flat().includes(Number.POSITIVE_INFINITY);
  for (let nextLook = FIRST_LOOK; ; ) {
    graph.expand(STATES_BETWEEN_LOOKS, budget.maxStates);
    budget.report(graph);
    if (graph.failure) return result({ worst: "incomplete", failure: graph.failure });
    const limit = graph.isComplete ? undefined : budget.limitReached(graph, touches.bytes);
    if (!limit && !graph.isComplete && graph.size < nextLook) continue;

    // A loop in part of the graph is a loop of the whole, but a number needs all of it.
    nextLook = 8 * graph.size;
    const { dearest, stoppedBy = limit } = price(graph, touches, model, budget);
    if (dearest.loop) return result({ worst: "unbounded", ...stepsOf(dearest) });
    if (mayHideLap && (graph.isComplete ? graph.exhausted : stoppedBy || graph.size > LOOK_FOR_LAP_AT)) {
      const real = new Instance(algorithm, { ...bounds, counterLimit: options.counterLimit ?? COUNTER_LIMIT });
      const lap = findLap(real, model);
      if (lap) return result({ worst: "unbounded", ...stepsOf(lap), bounds: real.bounds, laps: LAPS });
      mayHideLap = false;
    }
    if (stoppedBy) return result({ worst: "incomplete", ...budget.explain(stoppedBy) });
    if (graph.isComplete) return result({ worst: dearest.cost, ...stepsOf(dearest) });
  }
}

const stepsOf = ({ cost, ...steps }: Dearest): Omit<Dearest, "cost"> => steps;

/** The dearest passage of any thread, in as much of the graph as there is and as the budget allows. */
function price(
  graph: Graph,
  touches: Touches,
  model: CostModel,
  budget: Budget,
): { dearest: Dearest; stoppedBy?: Limit } {
  touches.update();
  let dearest: Dearest = { cost: 0, thread: 0, schedule: [] };
  let stoppedBy: Limit | undefined;
  for (let thread = 0; thread < graph.space.threads && !dearest.loop; thread++) {
    const costs = new CostGraph(graph, touches, model, thread);
    let limit: Limit | undefined;
    do {
      costs.expand(16 * STATES_BETWEEN_LOOKS);
      budget.report(graph);
      limit = budget.shortage(graph, touches.bytes + costs.bytes + DEAREST_BYTES * costs.size);
    } while (!costs.isComplete && !limit);
    if (!costs.isComplete) stoppedBy = limit;
    const found = dearestPassage(costs);
    if (found.cost > dearest.cost) dearest = found;
  }
  return { dearest, stoppedBy };
}
