import type { Algorithm, Property } from "../algorithms/algorithm.js";
import type { PropertyOptions, Verdict } from "./check.js";
import { ModelError, requireAmount, requireInteger } from "./errors.js";
import { Random } from "./random.js";
import { Execution } from "./run/execution.js";
import { Instance } from "./run/instance.js";
import { type Schedule, toMove } from "./run/moves.js";
import type { Invariant } from "./run/safety.js";
import { requireDoorway, resolveProperties } from "./search/properties.js";
import { moveFrom, StateSpace } from "./search/state-space.js";
import { Walk } from "./search/walk.js";
import { wander } from "./search/wander.js";

const MAX_THREADS = 256;
const MAX_REMEMBERED_BYTES = 256 * 2 ** 20;

export interface RandomOptions<Cells = unknown> extends PropertyOptions<Cells> {
  /** Default 1000. */
  readonly runs?: number;
  /** The random steps in a run, after which the threads finish their passages in turn. Default 250 for each thread. */
  readonly steps?: number;
  /** Default 1. */
  readonly seed?: number;
  readonly maxSeconds?: number;
  readonly onProgress?: (progress: { runs: number; seconds: number }) => void;
}

export interface RunsResult extends Verdict {
  readonly runs: number;
  readonly steps: number;
}

/** Counts walks, and turns the last into a result. */
class Runs {
  runs = 0;
  readonly instance: Instance;
  private readonly started = performance.now();
  private readonly properties: Property[];
  private space: StateSpace;
  private steps = 0;
  private exhausted = false;
  private last: Walk | undefined;

  constructor(
    algorithm: Algorithm,
    private readonly options: PropertyOptions<never>,
  ) {
    this.instance = new Instance(algorithm, options);
    requireInteger("threads", this.instance.bounds.threads, 1, MAX_THREADS);
    const wanted = resolveProperties(this.instance, options.properties);
    this.properties = wanted.filter((property) => property !== "starvation-freedom");
    if (options.properties && this.properties.length < wanted.length) {
      throw new ModelError("starvation-freedom cannot be checked on single runs. It needs a search.");
    }
    this.space = this.freshSpace();
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** False if the run failed. */
  run(drive: (walk: Walk) => void): boolean {
    if (this.space.heapBytes > MAX_REMEMBERED_BYTES) this.space = this.freshSpace();
    else if (this.space.bytes - this.space.heapBytes > 2 ** 22) this.space.forgetMemories();
    const walk = new Walk(this.space, this.properties);
    drive(walk);
    walk.finish();
    this.runs++;
    this.steps += walk.length;
    this.exhausted ||= walk.exhausted;
    this.last = walk;
    return !walk.failure;
  }

  result(withoutFailure: Verdict["verdict"]): RunsResult {
    const { instance, properties, exhausted, runs, steps, seconds } = this;
    const failure = this.last?.failure;
    if (!failure && withoutFailure === "incomplete") requireDoorway(instance, properties);
    const verdict = failure ? "fail" : withoutFailure;
    const { name: algorithm } = instance.algorithm;
    const { bounds } = instance;
    return {
      algorithm,
      verdict,
      bounds,
      properties,
      runs,
      steps,
      exhausted,
      ...(instance.filledBuffer && { filledBuffer: true }),
      seconds,
      ...(failure && { failure }),
    };
  }

  private freshSpace(): StateSpace {
    const invariant = this.options.invariant as Invariant | undefined;
    return new StateSpace(this.instance, this.properties.includes("exclusion"), invariant);
  }
}

/** Seeded random schedules. Finding nothing is `incomplete`. */
export function checkRandomly<Cells>(algorithm: Algorithm<Cells>, options: RandomOptions<Cells> = {}): RunsResult {
  const runs = new Runs(algorithm, options);
  const { threads } = runs.instance.bounds;
  const wanted = requireInteger("runs", options.runs ?? 1000, 1);
  const steps = requireInteger("steps", options.steps ?? 250 * threads, 1);
  const maxSeconds = requireAmount("maxSeconds", options.maxSeconds ?? Number.MAX_VALUE);
  const random = new Random(options.seed ?? 1);
  while (runs.run((walk) => wander(walk, threads, steps, random)) && runs.runs < wanted && runs.seconds < maxSeconds) {
    options.onProgress?.({ runs: runs.runs, seconds: runs.seconds });
  }
  return runs.result("incomplete");
}

/** One schedule, after which the threads finish in turn. */
export function checkSchedule<Cells>(
  algorithm: Algorithm<Cells>,
  schedule: Schedule,
  options: PropertyOptions<Cells> = {},
): RunsResult {
  const runs = new Runs(algorithm, options);
  // The execution refuses a bad move with the reason, and fills in what a good one leaves to its defaults.
  const execution = new Execution(algorithm, options);
  runs.run((walk) => {
    for (const move of schedule) {
      if (walk.failure) return;
      execution.step(move);
      const { thread } = toMove(move);
      const wanted = JSON.stringify(execution.schedule.at(-1));
      walk.step(thread, (_marks, opening, closing) => JSON.stringify(moveFrom(thread, opening, closing)) === wanted);
    }
  });
  return runs.result("pass");
}
