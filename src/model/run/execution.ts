import type { Algorithm } from "../../algorithms/algorithm.js";
import { formatCell, nameOfCell } from "../../memory/cell-names.js";
import { NO_HOME } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import { ModelError, requireInteger } from "../errors.js";
import type { Bounds } from "./bounds.js";
import { Instance } from "./instance.js";
import { Machine, type Step } from "./machine.js";
import { type Choice, everyWay, following, type Move, moveOf, type Schedule, toMove } from "./moves.js";
import type { Violation } from "./safety.js";
import { describeStep, type StepEvent } from "./step-event.js";
import { type BufferedStore, describeBuffer } from "./store-buffer.js";
import { keyOf, Mark, type Phase, type Transition } from "./thread-state.js";

export interface ExecutionOptions extends Partial<Bounds> {
  /** Whether to record the JavaScript stack at each thread's next access. Default false. */
  readonly stacks?: boolean;
}

/** What one thread is doing. */
export interface ThreadView {
  readonly phase: Phase;
  /** 0 outside a passage. */
  readonly session: number;
  readonly asleep: boolean;
  /** The access at which it is paused. There is none while it is idle, dead or in the critical section. */
  readonly pending?: { readonly operation: string; readonly cell: Cell; readonly name: string };
  /** With `stacks`: the stack at that access. */
  readonly stack?: string;
  /** Under `tso`: its stores that no other thread can see yet, oldest first. */
  readonly buffer?: readonly BufferedStore[];
}

/** One cell and its present value. */
export interface CellView {
  readonly cell: Cell;
  readonly name: string;
  /** The thread in whose block it is. Absent for a global cell. */
  readonly home?: number;
  readonly value: number;
  /** The value as the cell formats it. */
  readonly text: string;
}

/** The cost of one request, from its first step until the thread is idle again. A flush counts to the latest. */
export interface PassageRecord {
  readonly thread: number;
  readonly session: number;
  steps: number;
  /** Remote references under each model. */
  dsm: number;
  cc: number;
  /** Absent while it is under way. */
  outcome?: "exit" | "abort" | "exhausted" | "crash";
}

/** One run of an algorithm, with the caller as the scheduler. To step back, run a shorter schedule on a new one. */
export class Execution {
  readonly bounds: Bounds;
  /** Every move so far. */
  readonly schedule: Move[] = [];
  /** Every request so far, in the order in which they began. */
  readonly passages: PassageRecord[] = [];
  /** The first time that exclusion failed or the algorithm threw. */
  violation: Violation | undefined;
  private readonly machine: Machine;
  private readonly latest = new Map<number, PassageRecord>();
  private readonly haltsLeft: { crash: number; stall: number };

  /** @throws ModelError if the algorithm or the options cannot be used. */
  constructor(algorithm: Algorithm, options: ExecutionOptions = {}) {
    this.machine = new Machine(new Instance(algorithm, options), options.stacks);
    this.bounds = this.machine.instance.bounds;
    this.haltsLeft = { crash: this.bounds.crashes, stall: this.bounds.stalls };
  }

  /** Every move that can be made now, by one thread or by any. A thread's plain move, if it has one, comes first. */
  moves(thread?: number): Move[] {
    if (thread === undefined) return Array.from({ length: this.bounds.threads }, (_, each) => this.moves(each)).flat();
    const { machine } = this;
    const sessions = this.thread(thread).phase === "idle" ? machine.instance.sessionsOf(thread) : [undefined];
    const steps = sessions.flatMap((session) =>
      everyWay((decide) => {
        const opening = machine.open(thread, session ?? 0, decide);
        return opening && !machine.isBlocked(thread, opening.access) && machine.close(thread, opening, decide);
      }).flatMap(({ result, choices }) => (result ? [moveOf(thread, session, choices)] : [])),
    );
    const others: Choice[] = (["crash", "stall"] as const).filter((how) => this.halt(thread, how));
    if (this.hasBuffered(thread)) others.push("flush");
    return [...steps, ...others.map((how) => moveOf(thread, undefined, [how]))];
  }

  /**
   * If a move without choices has to wait for the thread's store buffer, one flush is made in its place.
   *
   * @throws ModelError if the move cannot be made, in which case nothing has changed.
   */
  step(wanted: Move | number): StepEvent {
    const move = toMove(wanted);
    const refuse = (): never => {
      throw new ModelError(`Step ${this.schedule.length + 1}, ${JSON.stringify(wanted)}, cannot be taken.`);
    };

    if (move?.thread === undefined || !Array.isArray(move.choices ?? [])) refuse();
    const { thread } = move;
    const script = move.choices ?? [];
    const isIdle = this.thread(thread).phase === "idle";
    const { machine } = this;
    let step: Step;
    let session: number | undefined;
    const choices: Choice[] = [];
    const [how] = script;
    if (how === "crash" || how === "stall") {
      step = machine.commit(thread, undefined, this.halt(thread, how) ?? refuse());
      this.haltsLeft[how]--;
      choices.push(how);
    } else if (how === "flush") {
      step = machine.flush(thread) ?? refuse();
      choices.push(how);
    } else {
      const allowed = machine.instance.sessionsOf(thread);
      session = isIdle ? (move.session ?? allowed[0]) : undefined;
      if (isIdle && !allowed.includes(session as number)) refuse();
      const decide = following(script, choices);
      const opening = machine.open(thread, session ?? 0, decide) ?? refuse();
      if (machine.isBlocked(thread, opening.access)) {
        return script.length === 0 ? this.step({ thread, choices: ["flush"] }) : refuse();
      }
      const transition = machine.close(thread, opening, decide);
      if (script.some((choice, index) => choice !== (choices[index] ?? "go-on"))) refuse();
      step = machine.commit(thread, opening.access, transition);
    }

    this.schedule.push(moveOf(thread, session, choices));
    this.violation ??= step.violation;
    this.account(step, session ?? 0);
    return { ...describeStep(machine.instance.layout, step, session ?? 0, choices), ...this.bufferOf(thread) };
  }

  /** Takes every step of `schedule`. */
  run(schedule: Schedule): StepEvent[] {
    return schedule.map((move) => this.step(move));
  }

  /**
   * Steps one thread until it reaches a phase, or until a step satisfies `goal`, and says whether it did. It stops short
   * if the thread cannot move, or after `maxSteps`, which is how a thread that is kept waiting shows.
   */
  runUntil(move: Move | number, goal: Phase | ((event: StepEvent) => boolean), maxSteps = 1000): boolean {
    const { thread, session } = toMove(move);
    const { machine } = this;
    for (let steps = 0; steps < maxSteps; steps++) {
      const state = machine.stateOf(thread);
      const requests = this.thread(thread).phase === "idle" && state.requestsLeft > 0;
      if (!requests && (state.phase === "failed" || !machine.programOf(thread).mustMove(state))) return false;
      const event = this.step({ thread, session });
      if (typeof goal === "string" ? event.to === goal : goal(event)) return true;
    }
    return false;
  }

  thread(thread: number): ThreadView {
    const state = this.machine.stateOf(requireInteger("thread", thread, 0, this.bounds.threads - 1));
    const { phase, session, pending, stack } = state;
    const view = { phase, session, asleep: state.rest === "asleep", ...this.bufferOf(thread) };
    if (!pending) return view;
    const { operation, cell } = pending;
    const name = nameOfCell(this.machine.instance.layout, cell) as string;
    return { ...view, pending: { operation, cell, name }, ...(stack !== undefined && { stack }) };
  }

  /** With `stacks`: the stack at the thread's next access, even if it is idle or in the critical section. */
  nextStack(thread: number): string | undefined {
    const { machine } = this;
    const session = machine.instance.sessionsOf(thread)[0] ?? 1;
    return this.thread(thread).stack ?? machine.open(thread, session, () => false)?.state.stack;
  }

  /** The threads in the critical section. */
  holders(): number[] {
    return [...this.machine.holders];
  }

  /** What memory holds, whatever is in a store buffer. Takes a cell, or its name in a trace. */
  read(cell: Cell | string): number {
    return this.machine.words[this.machine.instance.locate(cell)] as number;
  }

  /** Every cell: the global ones, then each thread's. */
  memory(): CellView[] {
    const { layout } = this.machine.instance;
    return Array.from(this.machine.words, (value, cell) => {
      const home = layout.homeOf(cell);
      const name = nameOfCell(layout, cell) as string;
      return { cell, name, ...(home !== NO_HOME && { home }), value, text: formatCell(layout, cell, value) };
    });
  }

  /** @internal Equal at two moments of a run only if memory, the buffers and every thread are the same. */
  stateKey(): string {
    const { words, buffers, stateOf } = this.machine;
    const threads = Array.from({ length: this.bounds.threads }, (_, thread) => keyOf(stateOf(thread)));
    return JSON.stringify([words.join(), buffers, threads]);
  }

  private hasBuffered(thread: number): boolean {
    return Boolean(this.machine.buffers?.[thread]?.length);
  }

  private bufferOf(thread: number): Pick<ThreadView, "buffer"> {
    const buffer = this.machine.buffers?.[thread];
    return buffer ? { buffer: describeBuffer(this.machine.instance.layout, buffer) } : {};
  }

  private halt(thread: number, how: "crash" | "stall"): Transition | undefined {
    const { machine } = this;
    if (this.haltsLeft[how] === 0 || this.hasBuffered(thread)) return undefined;
    return machine.programOf(thread).halt(machine.stateOf(thread), how);
  }

  private account({ thread, marks, access }: Step, session: number): void {
    if (marks & Mark.REQUEST) {
      const begun = { thread, session, steps: 0, dsm: 0, cc: 0 };
      this.passages.push(begun);
      this.latest.set(thread, begun);
    }
    const passage = this.latest.get(thread);
    if (!passage || (passage.outcome && !(marks & Mark.FLUSH))) return;
    passage.steps++;
    if (access?.dsm) passage.dsm++;
    if (access?.cc) passage.cc++;
    const outcome = OUTCOMES.find(([mark]) => marks & mark)?.[1];
    if (outcome) passage.outcome = outcome;
  }
}

const OUTCOMES = [
  [Mark.EXIT, "exit"],
  [Mark.ABORT, "abort"],
  [Mark.EXHAUST, "exhausted"],
  [Mark.CRASH, "crash"],
] as const;
