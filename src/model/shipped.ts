import type { Algorithm, AlgorithmInfo } from "../algorithms/algorithm.js";
import { type AlgorithmName, catalogue, findAlgorithm } from "../algorithms/catalogue.js";
import * as search from "./check.js";
import * as runs from "./check-runs.js";
import { ModelError } from "./errors.js";
import { Execution as AnyExecution, type ExecutionOptions } from "./run/execution.js";
import type { Schedule } from "./run/moves.js";
import * as simulator from "./simulate.js";

// What `group-mutex/model` exports. Only this file of the model knows an algorithm by name.

/** An algorithm's code, the name of a shipped one, or an entry of `algorithms`. */
export type Subject<Cells = unknown> = Algorithm<Cells> | AlgorithmName | AlgorithmInfo<AlgorithmName>;

function codeOf<Cells>(subject: Subject<Cells>): Algorithm<Cells> {
  // An entry describes an algorithm and has none of its code. Whatever else this may be, the model says what it lacks.
  const given = subject as Partial<Algorithm> | undefined;
  const isEntry = given?.source !== undefined && !given.cells && !given.protocol;
  const name = typeof subject === "string" ? subject : isEntry ? given.name : undefined;
  if (name === undefined) return subject as Algorithm<Cells>;
  const shipped = findAlgorithm(name);
  if (shipped) return shipped as Algorithm<Cells>;
  throw new ModelError(`Unknown algorithm "${name}". Choose from ${catalogue.map((each) => each.name).join(", ")}.`);
}

/**
 * Explores every schedule within the bounds, and stops at the first failure. A name or an entry is searched as
 * `group-mutex check` searches it, so the largest algorithms get a limit on `passages` unless you give one.
 *
 * @throws ModelError if the options or the algorithm cannot be used, such as one that is not deterministic.
 */
export function check<Cells>(algorithm: Subject<Cells>, options: search.CheckOptions<Cells> = {}): search.CheckResult {
  const code = codeOf(algorithm);
  return search.check(code, code === algorithm ? options : search.withUsualPassages(code, options));
}

/**
 * Tries seeded random schedules in which threads stall for long, for instances too large to search. It can show any
 * property but starvation freedom to fail. Finding nothing is `incomplete`, never a pass.
 */
export function checkRandomly<Cells>(algorithm: Subject<Cells>, options?: runs.RandomOptions<Cells>): runs.RunsResult {
  return runs.checkRandomly(codeOf(algorithm), options);
}

/**
 * Follows one schedule, then lets the threads finish in turn. It sees the same properties as `checkRandomly`.
 *
 * @throws ModelError if a move cannot be made.
 */
export function checkSchedule<Cells>(
  algorithm: Subject<Cells>,
  schedule: Schedule,
  options?: search.PropertyOptions<Cells>,
): runs.RunsResult {
  return runs.checkSchedule(codeOf(algorithm), schedule, options);
}

/**
 * Runs one seeded schedule and counts the remote memory references of each passage.
 *
 * @throws ModelError if the options or the algorithm cannot be used.
 */
export function simulate(algorithm: Subject, options?: simulator.SimulateOptions): simulator.SimulateResult {
  return simulator.simulate(codeOf(algorithm), options);
}

/** One run of an algorithm, with the caller as the scheduler. To step back, run a shorter schedule on a new one. */
export class Execution extends AnyExecution {
  /** @throws ModelError if the algorithm or the options cannot be used. */
  constructor(algorithm: Subject, options?: ExecutionOptions) {
    super(codeOf(algorithm), options);
  }
}
