import { type Algorithm, COUNTER_LIMIT } from "../algorithms/algorithm.js";
import { CostGraph } from "./cost/cost-graph.js";
import { DEAREST_BYTES, type Dearest, dearestPassage } from "./cost/dearest.js";
import { findLap, LAPS } from "./cost/laps.js";
import { Touches } from "./cost/touches.js";
import { ModelError, requireInteger } from "./errors.js";
import { type Bounds, resolveBounds } from "./run/bounds.js";
import { Instance } from "./run/instance.js";
import type { Move } from "./run/moves.js";
import type { CostModel } from "./run/remote-references.js";
import { Budget, type Limit, type Limits, type Stop } from "./search/budget.js";
import { type Failure, Graph, MAX_SEARCHED_THREADS } from "./search/graph.js";
import { STATES_BETWEEN_LOOKS } from "./search/search.js";
import { StateSpace } from "./search/state-space.js";

const FIRST_LOOK = 2000;
const FEWEST_STATES_FOR_A_LAP = 20_000;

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
  /** Set if a counter goes up in the loop, so that it ends at the real limit. It was seen to repeat this often. */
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
  const bounds = resolveBounds(algorithm, { ...options, aborts, crashes: 0, stalls: 0, memory: "sc" });
  requireInteger("threads", bounds.threads, 1, MAX_SEARCHED_THREADS);

  const graph = graphOf(algorithm, bounds);
  const result = (found: Pick<WorstResult, "worst"> & Partial<WorstResult>): WorstResult => ({
    ...{ algorithm: algorithm.name, model, bounds, ...found },
    ...{ exhausted: graph.exhausted, states: graph.size, seconds: budget.seconds },
  });
  const { dearest, stoppedBy } = explore(graph, model, budget);
  if (graph.failure) return result({ worst: "incomplete", failure: graph.failure });
  if (dearest.loop) return result({ worst: "unbounded", ...stepsOf(dearest) });
  if (stoppedBy) return result({ worst: "incomplete", ...budget.explain(stoppedBy) });

  if (graph.exhausted && options.counterLimit === undefined) {
    // The lowered limit may be all that ends a rival's laps. With the real one there is no last state, so go as far again.
    const real = { ...bounds, counterLimit: COUNTER_LIMIT };
    const further = explore(graphOf(algorithm, real), model, budget, Math.max(graph.size, FEWEST_STATES_FOR_A_LAP));
    const lap = findLap(algorithm, real, model, further.dearest);
    if (lap) return result({ worst: "unbounded", ...stepsOf(lap), bounds: real, laps: LAPS });
    if (further.stoppedBy) return result({ worst: "incomplete", stoppedBy: further.stoppedBy });
  }
  return result({ worst: dearest.cost, ...stepsOf(dearest) });
}

const stepsOf = ({ cost, ...steps }: Dearest): Omit<Dearest, "cost"> => steps;

/** The timing of a read decides what it costs, so no step is hurried. The two other reductions keep every access. */
function graphOf(algorithm: Algorithm, bounds: Bounds): Graph {
  const reductions = { merges: true, renames: algorithm.symmetricSessions === true };
  return new Graph(new StateSpace(new Instance(algorithm, bounds), true, undefined, reductions), true);
}

interface Priced {
  readonly dearest: Dearest;
  readonly stoppedBy?: Limit;
}

/** Grows the graph to its end, or to `enough` states. A loop in part of it is a loop of the whole, so it looks early too. */
function explore(graph: Graph, model: CostModel, budget: Budget, enough?: number): Priced {
  const touches = new Touches(graph);
  for (let nextLook = enough ?? FIRST_LOOK; ; ) {
    graph.expand(STATES_BETWEEN_LOOKS, enough ?? budget.maxStates);
    budget.report(graph);
    const isDone = graph.isComplete || graph.failure || (enough && graph.size > enough);
    const limit = isDone ? undefined : budget[enough ? "shortage" : "limitReached"](graph, touches.bytes);
    if (!isDone && !limit && graph.size <= nextLook) continue;
    nextLook = 8 * graph.size;
    const { dearest, stoppedBy = limit } = price(graph, touches, model, budget);
    if (isDone || stoppedBy || dearest.loop) return { dearest, stoppedBy };
  }
}

/** The dearest passage of any thread, in as much of the graph as there is and as the budget allows. */
function price(graph: Graph, touches: Touches, model: CostModel, budget: Budget): Priced {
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
