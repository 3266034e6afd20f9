import type { Cell, Plain } from "../../memory/memory.js";
import { type Operation, ReplayMemory, SUSPENDED } from "../../memory/replay-memory.js";
import { slip, withLongStack } from "../guard/slip.js";
import type { Instance } from "./instance.js";
import type { Decide } from "./moves.js";
import { type Access, isEntering, Mark, type ThreadState } from "./thread-state.js";

const MAX_ROUNDS_WITHOUT_ACCESS = 1_000_000;
const MAX_QUESTIONS_IN_A_STEP = 100;
export const CAUGHT_THE_PAUSE = "The algorithm caught the signal that pauses it. It must not use try.";

/** Lets a call make one access, whose answer is already known, and pauses it at the next. */
export class SteppingMemory extends ReplayMemory {
  pending: Access | undefined;
  stack: string | undefined;
  openLoops = 0;
  marks = 0;
  gaveUp = false;
  looped = false;
  /** Forgotten between steps, which allows a few more runs than real time does and makes for far fewer states. */
  private turnOver = false;
  private answer: number | undefined;
  private decide: Decide | undefined;
  private mayAbort = false;
  private rounds = 0;
  private questions = 0;
  private remembered = 0;

  constructor(
    private readonly instance: Instance,
    private readonly capturesStacks: boolean,
  ) {
    super();
  }

  prepare(state: ThreadState, answer: number | undefined, decide: Decide): void {
    this.pending = undefined;
    this.openLoops = 0;
    this.marks = 0;
    this.gaveUp = state.gaveUp;
    this.turnOver = false;
    this.looped = false;
    this.answer = answer;
    this.decide = decide;
    this.mayAbort = this.instance.bounds.aborts && isEntering(state);
    this.rounds = 0;
    this.questions = 0;
    this.remembered = state.log.length;
  }

  /** False if the call ended without coming back to the access at which it had paused. */
  get usedAnswer(): boolean {
    return this.answer === undefined;
  }

  protected perform(operation: Operation, cell: Cell, first: number, second: number): number {
    const { decide, answer } = this;
    if (decide === undefined) slip("Only enter, exit and recover may use memory.");
    if (this.pending) slip(CAUGHT_THE_PAUSE);
    if (operation === "abortRequested") return this.hasGivenUp(decide) ? 1 : 0;
    if (operation === "turnLeft") return this.isTurnOver(decide) ? 0 : 1;
    if (answer !== undefined) {
      this.answer = undefined;
      return answer;
    }

    if (this.remembered > 500 + 64 * this.instance.bounds.threads) {
      slip(
        `One call made ${this.remembered} accesses that all have to be remembered. Write a loop that waits or retries ` +
          "with memory.until, memory.repeat or memory.iterate, which forget the rounds that failed.",
      );
    }
    const sleeps = operation === "sleep" || operation === "abortableSleep";
    this.pending = {
      operation: sleeps && !this.mayAbort ? "sleep" : operation,
      cell,
      first: first | 0,
      second: sleeps ? second : second | 0,
    };
    if (this.capturesStacks) this.stack = withLongStack(() => new Error().stack);
    throw SUSPENDED;
  }

  private hasGivenUp(decide: Decide): boolean {
    if (this.mayAbort && !this.gaveUp) {
      if (++this.questions > MAX_QUESTIONS_IN_A_STEP) loopsWithoutAccess();
      this.gaveUp = decide("give-up");
      if (!this.gaveUp) this.marks |= Mark.STAYS;
    }
    return this.gaveUp;
  }

  private isTurnOver(decide: Decide): boolean {
    if (this.instance.bounds.timers && !this.turnOver) {
      // A loop that only watches the clock ends when the turn does.
      this.turnOver = ++this.questions > MAX_QUESTIONS_IN_A_STEP / 10 || decide("end-turn");
      if (!this.turnOver) this.marks |= Mark.NOT_YET;
    }
    return this.turnOver;
  }

  override iterate<State extends Plain>(
    state: State,
    step: (state: State) => State,
    isDone: (state: State) => boolean,
  ): State {
    this.openLoops++;
    const last = super.iterate(state, step, (latest) => {
      if (++this.rounds > MAX_ROUNDS_WITHOUT_ACCESS) loopsWithoutAccess();
      const done = isDone(latest);
      this.looped ||= !done;
      return done;
    });
    this.openLoops--;
    return last;
  }

  backOff(): void {}

  passDoorway(): void {
    this.marks |= Mark.DOORWAY;
    this.instance.sawDoorway = true;
  }
}

function loopsWithoutAccess(): never {
  slip("The algorithm loops without touching shared memory, so no other thread could ever end the loop.");
}
