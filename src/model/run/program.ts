import { ABORTED, EXHAUSTED, type Protocol } from "../../algorithms/algorithm.js";
import { instantiate } from "../../algorithms/instantiate.js";
import { GAVE_UP, type Plain, TIMED_OUT, WOKEN } from "../../memory/memory.js";
import { SUSPENDED } from "../../memory/replay-memory.js";
import { ModelError, messageOf } from "../errors.js";
import { isEngineError } from "../guard/slip.js";
import type { Instance } from "./instance.js";
import type { Decide } from "./moves.js";
import { CAUGHT_THE_PAUSE, SteppingMemory } from "./stepping-memory.js";
import {
  type Access,
  encode,
  isBusy,
  keyOf,
  Mark,
  resting,
  type ThreadState,
  type Transition,
} from "./thread-state.js";

const NOT_DETERMINISTIC =
  "The algorithm is not deterministic: given the same values again, it did something else. It must not use a clock, " +
  "randomness or a variable that outlives a call. Return from enter what exit needs, and keep what must " +
  "last from one passage to the next in a perThread cell.";

/** A step up to its access, if it has one. */
export interface Opening extends Transition {
  readonly access: Access | undefined;
}

/**
 * One thread's code as a function from state to state.
 *
 * A step is one access and the private work after it. Leaving the idle or the critical section is part of the step of
 * the access that follows, which hides nothing: no other thread can tell the difference.
 */
export class Program {
  private readonly memory: SteppingMemory;
  private readonly protocol: Protocol;

  constructor(
    private readonly instance: Instance,
    private readonly thread: number,
    capturesStacks = false,
  ) {
    const { algorithm, code, layout, config, bounds } = instance;
    this.memory = new SteppingMemory(instance, capturesStacks);
    try {
      this.protocol = instantiate(code, layout, config, this.memory, thread);
    } catch (thrown) {
      throw new ModelError(`protocol() of ${algorithm.name} threw: ${messageOf(thrown)}`, { cause: thrown });
    }
    if (typeof this.protocol?.enter !== "function" || typeof this.protocol.exit !== "function") {
      throw new ModelError(`protocol() of ${algorithm.name} must return an object with enter and exit.`);
    }
    if (bounds.crashes > 0 && !this.protocol.recover) {
      throw new ModelError(`${algorithm.name} has no recover(), so it cannot be run with crashes.`);
    }
  }

  /** Whether fairness obliges the thread to take a step. Requesting, giving up and dying are never owed. */
  mustMove(state: ThreadState): boolean {
    if (state.rest !== "asleep") return isBusy(state);
    return this.instance.bounds.timers && Number.isFinite(state.pending?.second);
  }

  /** Undefined if the thread cannot move. */
  open(state: ThreadState, session: number, decide: Decide): Opening | undefined {
    if (state.rest !== "awake") {
      const roused = this.rouse(state, decide);
      // What the sleeper does next is another step, since a notify may come in between and miss it.
      return roused && { ...roused, access: undefined };
    }
    if (state.pending) return { state, marks: 0, access: state.pending };

    const start = (from: ThreadState, mark: number): Opening => {
      const next = this.run(from, undefined, decide);
      return { state: next.state, marks: next.marks | mark, access: next.state.pending };
    };
    const { phase, requestsLeft } = state;
    if (phase === "idle" && requestsLeft > 0) return start(resting("doorway", requestsLeft - 1, session), Mark.REQUEST);
    if (phase === "critical") return start({ ...state, phase: "exiting" }, Mark.LEAVE);
    if (phase === "dead") return start({ ...state, phase: "recovering" }, 0);
    return undefined;
  }

  /** The rest of a step whose access found `value` in the cell. */
  close(state: ThreadState, value: number, decide: Decide): Transition {
    const { operation, first } = state.pending as Access;
    if (operation === "store" || operation === "notify") return this.run(state, 0, decide);
    if (operation !== "sleep" && operation !== "abortableSleep") return this.run(state, value, decide);
    if (value !== first) return this.run(state, WOKEN, decide);
    if (operation === "abortableSleep" && state.gaveUp) return this.run(state, GAVE_UP, decide);
    return { state: { ...state, rest: "asleep" }, marks: 0 };
  }

  /** A notified sleeper. It goes straight on to its next access, unless something happens on the way there. */
  wake(state: ThreadState): ThreadState {
    let asked = false;
    const next = this.run(state, WOKEN, () => {
      asked = true;
      return true;
    });
    return asked || next.marks !== 0 || !next.state.pending ? { ...state, rest: "woken" } : next.state;
  }

  /** Undefined where the thread cannot crash, or stall. */
  halt(state: ThreadState, how: "crash" | "stall"): Transition | undefined {
    if (how === "stall")
      return state.rest === "asleep" ? { state: resting("stalled", 0), marks: Mark.STALL } : undefined;
    if (state.phase === "dead" || state.phase === "stalled" || state.phase === "failed") return undefined;
    return { state: resting("dead", state.requestsLeft), marks: Mark.CRASH };
  }

  private rouse(state: ThreadState, decide: Decide): Transition | undefined {
    if (state.rest === "woken") return this.run(state, WOKEN, decide);
    if (state.pending?.operation === "abortableSleep" && decide("give-up")) {
      return this.run({ ...state, gaveUp: true }, GAVE_UP, decide);
    }
    return this.mustMove(state) ? this.run(state, TIMED_OUT, decide) : undefined;
  }

  private run(state: ThreadState, answer: number | undefined, decide: Decide): Transition {
    const { instance } = this;
    if (instance.verifications <= 0) return this.replay(state, answer, decide);

    const decisions: boolean[] = [];
    const next = this.replay(state, answer, (question) => decisions[decisions.push(decide(question)) - 1] === true);
    // A lock so small that it has few transitions could toss a coin and agree with itself by luck.
    const repeats = instance.verifications-- > 1950 ? 8 : 1;
    for (let repeat = 0; repeat < repeats; repeat++) {
      let asked = 0;
      const again = new Program(instance, this.thread).replay(state, answer, () => decisions[asked++] === true);
      if (keyOf(again.state) !== keyOf(next.state)) throw new ModelError(NOT_DETERMINISTIC);
    }
    return next;
  }

  private replay(state: ThreadState, answer: number | undefined, decide: Decide): Transition {
    const { memory } = this;
    const log = state.log.slice();
    memory.prepare(state, answer, decide);
    let result: unknown;
    try {
      result = memory.run(log, () => this.call(state));
    } catch (thrown) {
      if (thrown instanceof ModelError) throw thrown;
      if (isEngineError(thrown)) throw new ModelError(`${thrown.name}: ${thrown.message}`, { cause: thrown });
      if (!memory.usedAnswer) throw new ModelError(NOT_DETERMINISTIC, { cause: thrown });
      return { state: { ...resting("failed", 0), error: messageOf(thrown) }, marks: 0 };
    }
    if (!memory.usedAnswer) throw new ModelError(NOT_DETERMINISTIC);

    const marks = state.phase === "doorway" ? memory.marks : memory.marks & ~Mark.DOORWAY;
    if (result !== SUSPENDED) return this.finish(state, result, marks);
    const paused: ThreadState = {
      phase: marks & Mark.DOORWAY ? "waiting" : state.phase,
      session: state.session,
      requestsLeft: state.requestsLeft,
      passage: state.passage,
      log,
      gaveUp: memory.gaveUp,
      pending: memory.pending,
      inLoop: memory.openLoops > 0,
      rest: "awake",
      error: undefined,
      stack: memory.stack,
    };
    return { state: paused, marks, looped: memory.looped };
  }

  private call({ phase, session, passage }: ThreadState): unknown {
    if (phase === "exiting") return this.protocol.exit(passage);
    return phase === "recovering" ? this.protocol.recover?.() : this.protocol.enter(session);
  }

  private finish({ phase, requestsLeft, session }: ThreadState, result: unknown, marks: number): Transition {
    if (typeof result === "object" && /Promise|Generator/.test(Object.prototype.toString.call(result))) {
      if (result instanceof Promise) result.catch(() => {});
      throw new ModelError("enter, exit and recover must be plain functions, not async ones or generators.");
    }
    if (this.memory.pending) throw new ModelError(CAUGHT_THE_PAUSE);
    const idle = (mark: number): Transition => ({ state: resting("idle", requestsLeft), marks: marks | mark });
    if (phase === "exiting") return idle(Mark.EXIT);
    if (phase === "recovering") return idle(Mark.RECOVER);
    if (result === EXHAUSTED) return idle(Mark.EXHAUST);
    if (result === ABORTED) {
      if (this.memory.gaveUp) return idle(Mark.ABORT);
      return { state: { ...resting("failed", 0), error: "enter returned ABORTED, but nobody gave up" }, marks };
    }
    encode(result as Plain);
    return { state: resting("critical", requestsLeft, session, result as Plain), marks: marks | Mark.ENTER };
  }
}
