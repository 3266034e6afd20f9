import { type Algorithm, COUNTER_LIMIT } from "../algorithms/algorithm.js";
import { ModelError, requireAmount } from "./errors.js";
import type { Bounds } from "./run/bounds.js";
import { Instance } from "./run/instance.js";
import type { Violation } from "./run/safety.js";
import { describeStep, type StepEvent } from "./run/step-event.js";
import { ENDS_REQUEST, Mark } from "./run/thread-state.js";
import { type Actor, Simulation } from "./simulator/simulation.js";
import { resolveWorkload, type Workload } from "./simulator/workload.js";

const STEPS_BETWEEN_LOOKS = 4096;

/** One finished passage. */
export interface SimulatedPassage {
  readonly thread: number;
  readonly session: number;
  readonly references: number;
  readonly requestedAt: number;
  readonly enteredAt: number;
  readonly finishedAt: number;
}

type SimulatedBounds = Pick<Bounds, "threads" | "sessions" | "sessionsOf" | "exclusive" | "sleeps" | "counterLimit">;

/** Each request is for a session drawn uniformly from those that its thread may ask for. Nobody gives up or dies. */
export interface SimulateOptions extends Partial<SimulatedBounds>, Partial<Workload> {
  readonly maxSeconds?: number;
  /** Sees every step, but not the repeats of a spin. `measured` is false during the warm-up. */
  readonly onStep?: (event: StepEvent, at: { time: number; measured: boolean }) => void;
  /** Sees every measured passage. */
  readonly onPassage?: (passage: SimulatedPassage) => void;
  readonly onProgress?: (progress: { finished: number; wanted: number }) => void;
}

/** Plain JSON. `passages` is how many were measured. */
export interface SimulateResult extends Workload {
  readonly algorithm: string;
  readonly threads: number;
  readonly sessions: number;
  /** Remote references in a passage. */
  readonly mean: number;
  readonly max: number;
  /** Whether a thread spun on a remote cell, so that the counts grow with the time that it is kept waiting. */
  readonly unbounded: boolean;
  /** From the last holder's leaving the critical section to the next entry, where somebody was waiting for it. */
  readonly handOver?: { readonly mean: number; readonly max: number; readonly count: number };
  /** The simulated time that the measured passages took. */
  readonly time: number;
  readonly steps: number;
  /** False if the run ended early: at `maxSeconds`, at a `violation`, or because passages no longer finished. */
  readonly complete: boolean;
  readonly violation?: Violation;
}

class Tally {
  count = 0;
  max = 0;
  private sum = 0;

  get mean(): number {
    return this.count === 0 ? 0 : this.sum / this.count;
  }

  add(value: number): void {
    this.count++;
    this.sum += value;
    this.max = Math.max(this.max, value);
  }
}

/**
 * Runs one seeded schedule and counts the remote memory references of each passage.
 *
 * @throws ModelError if the options or the algorithm cannot be used.
 */
export function simulate(algorithm: Algorithm, options: SimulateOptions = {}): SimulateResult {
  const deadline = performance.now() + 1000 * requireAmount("maxSeconds", options.maxSeconds ?? Number.MAX_VALUE);
  const { threads: wantedThreads, sessions, sessionsOf, exclusive, sleeps, counterLimit = COUNTER_LIMIT } = options;
  const bounds = { threads: wantedThreads, sessions, sessionsOf, exclusive, sleeps, counterLimit, aborts: false };
  const instance = new Instance(algorithm, bounds);
  if (sessionsOf?.flat().length === 0) throw new ModelError("sessionsOf gives no thread a session to ask for.");
  const { threads } = instance.bounds;
  const workload = resolveWorkload(options, threads);
  const wanted = workload.warmUp + workload.passages;
  // Before the first passage of a lock that scans, every thread may look at every other, more than once.
  const patience = 200_000 + 20 * threads * threads;

  const simulation = new Simulation(instance, workload);
  const references = new Tally();
  const handOvers = new Tally();
  let violation: Violation | undefined;
  let [steps, stepsAtLastFinish, finished, entering, measuredSince] = [0, 0, 0, 0, 0];
  let freeSince: number | undefined;

  while (finished < wanted && steps - stepsAtLastFinish < patience) {
    const step = simulation.step();
    violation = step ? step.violation : { property: "deadlock-freedom", message: "Deadlock: every thread waits." };
    if (!step || violation) break;
    const { thread, marks } = step;
    const { now } = simulation;
    const actor = simulation.actors[thread] as Actor;
    const measured = finished >= workload.warmUp;
    options.onStep?.(describeStep(instance.layout, step, actor.session, []), { time: now, measured });

    if (marks & Mark.REQUEST) entering++;
    if (marks & ENDS_REQUEST) entering--;
    if (marks & Mark.LEAVE && simulation.machine.holders.size === 0 && entering > 0) {
      freeSince = actor.enteredAt + actor.critical;
    }
    if (marks & Mark.ENTER) {
      if (freeSince !== undefined && measured) handOvers.add(now - freeSince);
      freeSince = undefined;
    }
    if (marks & Mark.EXIT) {
      finished++;
      stepsAtLastFinish = steps;
      if (measured) {
        const { session, requestedAt, enteredAt } = actor;
        references.add(actor.references);
        options.onPassage?.({ thread, session, references: actor.references, requestedAt, enteredAt, finishedAt: now });
      } else measuredSince = now;
    }

    simulation.plan(step);
    if (++steps % STEPS_BETWEEN_LOOKS !== 0) continue;
    options.onProgress?.({ finished, wanted });
    if (performance.now() > deadline) break;
  }

  return {
    algorithm: algorithm.name,
    threads,
    sessions: instance.bounds.sessions,
    mean: references.mean,
    max: references.max,
    unbounded: simulation.spunRemotely,
    ...workload,
    passages: references.count,
    ...(handOvers.count > 0 && { handOver: { mean: handOvers.mean, max: handOvers.max, count: handOvers.count } }),
    time: simulation.now - measuredSince,
    steps,
    complete: finished === wanted,
    ...(violation && { violation }),
  };
}
