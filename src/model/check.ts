import type { Algorithm, Property } from "../algorithms/algorithm.js";
import { requireInteger } from "./errors.js";
import { Random } from "./random.js";
import { type Bounds, DEFAULT_THREADS } from "./run/bounds.js";
import { Instance } from "./run/instance.js";
import type { Invariant } from "./run/safety.js";
import { Budget, type Limits, type Stop } from "./search/budget.js";
import { type Failure, MAX_SEARCHED_THREADS } from "./search/graph.js";
import { requireDoorway, resolveProperties } from "./search/properties.js";
import { Search } from "./search/search.js";
import { Stability } from "./search/stability.js";
import { StateSpace } from "./search/state-space.js";
import { Walk } from "./search/walk.js";
import { wander } from "./search/wander.js";

const LEARNING_RUNS = 50;
/** How far the plain search goes for a shortest schedule, once the reduced one has found some schedule. */
const MAX_STATES_TO_SHORTEN = 3_000_000;

/** What to look for, in any kind of check. */
export interface PropertyOptions<Cells = unknown> extends Partial<Bounds> {
  /** Default: the algorithm's `guarantees`, or else exclusion and deadlock freedom. */
  readonly properties?: readonly Property[];
  /** Must hold in every state. */
  readonly invariant?: Invariant<Cells>;
}

export interface CheckOptions<Cells = unknown> extends PropertyOptions<Cells>, Limits {
  /**
   * Past this many states the search starts again, leaving out orders of steps that cannot matter. The verdict is the
   * same. Default 40,000; `Infinity` turns off every reduction.
   */
  readonly reduceAfter?: number;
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
  /** Set if a store had to wait because its buffer was full. Runs with longer buffers were not explored. */
  readonly filledBuffer?: true;
  readonly seconds: number;
}

export interface CheckResult extends Verdict, Stop {
  readonly states: number;
  readonly transitions: number;
  /** Whether the counts are of the reduced search. If so, a failure's schedule may not be the shortest. */
  readonly reduced: boolean;
}

/** Limits the passages as far as the algorithm asks, unless `options` has a limit. */
export function withUsualPassages<Options extends Partial<Bounds>>(algorithm: Algorithm, options: Options): Options {
  return { ...options, passages: options.passages ?? algorithm.checkedPassages?.(options.threads ?? DEFAULT_THREADS) };
}

/** Explores every schedule within the bounds, and stops at the first failure. */
export function check<Cells>(algorithm: Algorithm<Cells>, options: CheckOptions<Cells> = {}): CheckResult {
  const budget = new Budget(options);
  const instance = new Instance(algorithm, options);
  requireInteger("threads", instance.bounds.threads, 1, MAX_SEARCHED_THREADS);
  const properties = resolveProperties(instance, options.properties);

  const reduceAfter = options.reduceAfter ?? 40_000;
  const mayReduce = reduceAfter !== Number.POSITIVE_INFINITY;
  if (mayReduce) requireInteger("reduceAfter", reduceAfter, 0);

  const invariant = options.invariant as Invariant | undefined;
  // An invariant can tell sessions apart even if the algorithm cannot.
  const reductions = { merges: mayReduce, renames: mayReduce && !invariant && algorithm.symmetricSessions === true };
  const space = new StateSpace(instance, properties.includes("exclusion"), invariant, reductions);
  const plain = new Search(space, properties, budget);
  plain.run(reduceAfter);
  let search = plain.isOver ? plain : searchReduced(space, properties, budget);
  if (search !== plain && search.failure) {
    plain.run(Math.min(MAX_STATES_TO_SHORTEN, 100_000 + 8 * search.graph.size));
    if (plain.failure) search = plain;
  }

  const { graph, failure, stoppedBy } = search;
  if (!failure && !stoppedBy) requireDoorway(instance, properties);
  return {
    algorithm: algorithm.name,
    verdict: failure ? "fail" : stoppedBy ? "incomplete" : "pass",
    bounds: instance.bounds,
    properties,
    states: graph.size,
    transitions: graph.transitions,
    reduced: search !== plain,
    exhausted: graph.exhausted,
    ...(instance.filledBuffer && { filledBuffer: true }),
    seconds: budget.seconds,
    ...(failure ? { failure } : stoppedBy && budget.explain(stoppedBy)),
  };
}

/** Guesses from random runs which reads cannot race, and searches until a guess has stood to the end. */
function searchReduced(space: StateSpace, properties: readonly Property[], budget: Budget): Search {
  const stability = new Stability(space.instance.initialWords());
  space.onChange = (thread, cell, from, to) => stability.observe(thread, cell, from, to);
  const random = new Random(1);
  for (let run = 0; run < LEARNING_RUNS; run++) {
    const walk = new Walk(space, []);
    wander(walk, space.threads, 1 + random.below(200 * space.threads), random);
    // Breadth first, a bare spin would fill memory long before any one thread had spun for long enough to be refused.
    walk.runOut(run % space.threads);
  }
  for (;;) {
    stability.begin();
    const search = new Search(space, properties, budget, stability);
    search.run();
    if (!stability.isRefuted) return search;
  }
}
