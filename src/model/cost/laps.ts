import { Random } from "../random.js";
import type { Instance } from "../run/instance.js";
import { Machine, type Step } from "../run/machine.js";
import { type Choice, type Decide, following, type Move, moveOf } from "../run/moves.js";
import type { CostModel } from "../run/remote-references.js";
import { ENDS_REQUEST, Mark, type Phase } from "../run/thread-state.js";
import { SpinDetector } from "../simulator/spin-detector.js";
import type { Dearest } from "./dearest.js";

/** How often a lap has to repeat, and cost more each time, to be believed. */
export const LAPS = 200;
const WARM_UP_LAPS = 2;
const LONGEST_RUN = 300;

/**
 * Looks in seeded random runs for a loop that a search would miss: a rival laps a waiter, and draws a ticket each time.
 * Such a loop comes back to no state until the counter wraps, and a search has to lower the counter's limit, which
 * either ends the laps early or hides them very deep.
 */
export function findLap(instance: Instance, model: CostModel): Dearest | undefined {
  const random = new Random(1);
  // A third thread may have to stand still at just the right step.
  const trials = instance.bounds.threads > 2 ? 2000 : 200;
  for (let trial = 0; trial < trials; trial++) {
    const found = new Trial(instance, model, random).run();
    if (found) return found;
  }
  return undefined;
}

/** All threads ask, and all but the payer go on for a while. Then a rival laps it, and the rest stand still. */
class Trial {
  private readonly machine: Machine;
  private readonly moves: Move[] = [];
  private readonly threads: number[];
  private readonly payer: number;
  private paid = 0;
  private isBroken = false;

  constructor(
    private readonly instance: Instance,
    private readonly model: CostModel,
    private readonly random: Random,
  ) {
    this.machine = new Machine(instance);
    this.threads = Array.from({ length: instance.bounds.threads }, (_, thread) => thread);
    this.payer = random.pick(this.threads);
  }

  run(): Dearest | undefined {
    const { random, payer, moves } = this;
    const sessionOf = (thread: number): number => random.pick(this.instance.sessionsOf(thread));
    const someSteps = (most: number, chanceOfAll: number): number =>
      random.fraction() < chanceOfAll ? LONGEST_RUN : random.below(most);
    const shuffled = (): number[] => {
      const left = [...this.threads];
      return this.threads.map(() => left.splice(random.below(left.length), 1)[0] as number);
    };
    for (const thread of shuffled()) this.advance(thread, sessionOf(thread), "critical", someSteps(40, 0.75));
    const [rival, ...standing] = shuffled().filter((thread) => thread !== payer);
    if (rival === undefined) return undefined;
    const givesUp = random.fraction() < 0.75;
    const finish = (): boolean =>
      this.phaseOf(rival) === "idle" || this.advance(rival, 0, "idle", LONGEST_RUN, givesUp);
    // The rival may have to get out of the others' way, or wait for them to get out of its own.
    finish();
    for (const thread of standing) this.advance(thread, 0, "idle", random.below(6));
    if (!finish()) return undefined;

    const [session, lookAfter] = [sessionOf(rival), someSteps(30, 0.5)];
    let start = 0;
    for (let lap = 0; lap <= WARM_UP_LAPS; lap++) {
      const { paid } = this;
      start = moves.length;
      this.advance(rival, session, "idle", lookAfter, givesUp);
      this.advance(payer, 0, "critical", LONGEST_RUN);
      if (!finish() || this.paid === paid) return undefined;
    }
    const [schedule, loop] = [moves.slice(0, start), moves.slice(start)];
    return this.repeats(loop) ? { cost: Number.POSITIVE_INFINITY, thread: payer, schedule, loop } : undefined;
  }

  private phaseOf(thread: number): Phase {
    return this.machine.stateOf(thread).phase;
  }

  /** Steps a thread until it is in `goal`, and says whether it got there. It stops short where it would only spin. */
  private advance(thread: number, session: number, goal: Phase, most: number, givesUp = false): boolean {
    const detector = new SpinDetector();
    for (let left = most; left > 0; left--) {
      const step = this.step(thread, session, (question) => givesUp || question === "end-turn");
      if (!step || detector.observe({ ...step, marks: step.marks & ~Mark.STAYS }, this.machine.words)) return false;
      if (step.state.phase === goal) return true;
    }
    return false;
  }

  private repeats(loop: readonly Move[]): boolean {
    const isRepeated = (move: Move): boolean =>
      this.step(move.thread, move.session ?? 0, following(move.choices ?? [], [])) !== undefined &&
      JSON.stringify(this.moves.at(-1)) === JSON.stringify(move);
    for (let lap = 0; lap < LAPS; lap++) {
      const { paid } = this;
      if (!loop.every(isRepeated) || this.paid === paid) return false;
    }
    return true;
  }

  /** Undefined if the thread cannot move, or must not. An idle one asks for `session`, unless that is 0. */
  private step(thread: number, session: number, decide: Decide): Step | undefined {
    const { machine } = this;
    const isIdle = this.phaseOf(thread) === "idle";
    const choices: Choice[] = [];
    const noting: Decide = (question) => choices[choices.push(decide(question) ? question : "go-on") - 1] !== "go-on";
    const opening = this.isBroken || (isIdle && !session) ? undefined : machine.open(thread, session, noting);
    const transition = opening && machine.close(thread, opening, noting);
    const banned = (thread === this.payer ? ENDS_REQUEST : 0) | (this.instance.bounds.aborts ? 0 : Mark.EXHAUST);
    if (!transition || transition.marks & banned) return undefined;

    const step = machine.commit(thread, opening.access, transition);
    this.moves.push(moveOf(thread, isIdle ? session : undefined, choices));
    if (thread === this.payer && step.access?.[this.model]) this.paid++;
    // That is for the search to report.
    this.isBroken = step.violation !== undefined;
    return step;
  }
}
