import type { Algorithm, Property } from "../algorithms/algorithm.js";
import { requireAmount, requireInteger } from "./errors.js";
import type { Bounds } from "./run/bounds.js";
import { Instance } from "./run/instance.js";
import type { Invariant } from "./run/safety.js";
import { type Failure, Graph, MAX_SEARCHED_THREADS } from "./search/graph.js";
import { analyse, requireDoorway, resolveProperties } from "./search/properties.js";
import { StateSpace } from "./search/state-space.js";

const MEGABYTE = 2 ** 20;
const STATES_BETWEEN_LOOKS = 2048;
const FIRST_EARLY_ANALYSIS = 50_000;
/** What `analyse` allocates for each state. */
const ANALYSIS_BYTES = 40;
/** Automata live on the JavaScript heap, which has a limit of its own. */
const MAX_HEAP_BYTES = 1024 * MEGABYTE;

/** What to look for, in any kind of check. */
export interface PropertyOptions<Cells = unknown> extends Partial<Bounds> {
  /** Default: the algorithm's `guarantees`, or else exclusion and deadlock freedom. */
  readonly properties?: readonly Property[];
  /** Must hold in every state. */
  readonly invariant?: Invariant<Cells>;
}

export interface CheckOptions<Cells = unknown> extends PropertyOptions<Cells> {
  /** Limits at which the search stops as incomplete. By default only memory has one, of 2048. */
  readonly maxStates?: number;
  readonly maxSeconds?: number;
  readonly maxMegabytes?: number;
  /** Called every few thousand states. */
  readonly onProgress?: (progress: { states: number; depth: number; seconds: number }) => void;
}

/** Plain JSON. */
export interface Verdict {
  readonly algorithm: string;
  /** `incomplete` means that a limit stopped the search before it had found a failure. */
  readonly verdict: "pass" | "fail" | "incomplete";
  readonly bounds: Bounds;
  /** The properties that were looked at. */
  readonly properties: readonly Property[];
  readonly failure?: Failure;
  /** Whether a request was refused because a counter was at `counterLimit`. Runs beyond that were not explored. */
  readonly exhausted: boolean;
  readonly seconds: number;
}

export interface CheckResult extends Verdict {
  readonly states: number;
  readonly transitions: number;
  readonly stoppedBy?: "states" | "time" | "memory";
}

/**
 * Explores every schedule within the bounds, and stops at the first failure.
 *
 * @throws ModelError if the options or the algorithm cannot be used, such as one that is not deterministic.
 */
export function check<Cells>(algorithm: Algorithm<Cells>, options: CheckOptions<Cells> = {}): CheckResult {
  const started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  const instance = new Instance(algorithm, options);
  requireInteger("threads", instance.bounds.threads, 1, MAX_SEARCHED_THREADS);
  const properties = resolveProperties(algorithm, options.properties);
  const maxStates = requireInteger("maxStates", options.maxStates ?? 2 ** 28, 1);
  const maxSeconds = requireAmount("maxSeconds", options.maxSeconds ?? Number.MAX_VALUE);
  const maxBytes = requireAmount("maxMegabytes", options.maxMegabytes ?? 2048) * MEGABYTE;

  const space = new StateSpace(instance, properties.includes("exclusion"), options.invariant as Invariant | undefined);
  const needsEdges = properties.some((property) => property !== "exclusion");
  const graph = new Graph(space, needsEdges);
  const limitReached = (): CheckResult["stoppedBy"] => {
    if (graph.size > maxStates) return "states";
    const bytes = graph.bytes + (needsEdges ? graph.size * ANALYSIS_BYTES : 0);
    if (bytes > maxBytes || space.heapBytes > MAX_HEAP_BYTES) return "memory";
    return seconds() > maxSeconds ? "time" : undefined;
  };

  let failure: Failure | undefined;
  let stoppedBy: CheckResult["stoppedBy"];
  let nextAnalysis = FIRST_EARLY_ANALYSIS;
  let widestFrontier = 0;
  while (!failure && !stoppedBy && !graph.isComplete) {
    graph.expand(STATES_BETWEEN_LOOKS, maxStates);
    options.onProgress?.({ states: graph.size, depth: graph.levels.length - 1, seconds: seconds() });
    failure = graph.failure;
    stoppedBy = failure || graph.isComplete ? undefined : limitReached();
    if (failure || !needsEdges) continue;
    const frontier = graph.size - graph.expanded;
    widestFrontier = Math.max(widestFrontier, frontier);
    if (graph.isComplete || stoppedBy) failure = analyse(graph, properties);
    // A frontier that has shrunk means that the end, and the full analysis, are near.
    else if (graph.size >= nextAnalysis && frontier > 0.8 * widestFrontier) {
      // A failure near the start need not wait for the whole graph. A longer one might not be the shortest.
      nextAnalysis = 8 * graph.size;
      const early = analyse(graph, properties);
      if (early && early.schedule.length < graph.levels.length - 1) failure = early;
    }
  }
  if (!failure && !stoppedBy) requireDoorway(instance, properties);

  return {
    algorithm: algorithm.name,
    verdict: failure ? "fail" : stoppedBy ? "incomplete" : "pass",
    bounds: instance.bounds,
    properties,
    states: graph.size,
    transitions: graph.transitions,
    exhausted: graph.exhausted,
    seconds: seconds(),
    ...(failure ? { failure } : stoppedBy && { stoppedBy }),
  };
}
