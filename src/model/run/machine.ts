import type { Cell } from "../../memory/memory.js";
import type { Instance } from "./instance.js";
import type { Decide } from "./moves.js";
import { type Opening, Program } from "./program.js";
import { addTo, RemoteReferences } from "./remote-references.js";
import { brokenExclusion, type StateOf, thrownBy, type Violation } from "./safety.js";
import { type Access, Mark, resting, type ThreadState, type Transition, written } from "./thread-state.js";

const NOBODY: readonly number[] = [];

/** An access that has been made. */
export interface Performed extends Access {
  readonly before: number;
  /** Undefined if nothing was written. */
  readonly after: number | undefined;
  readonly dsm: boolean;
  readonly cc: boolean;
}

/** A step that has been taken. */
export interface Step extends Transition {
  readonly thread: number;
  readonly from: ThreadState;
  readonly access: Performed | undefined;
  readonly woke: readonly number[];
  readonly violation: Violation | undefined;
}

/** Memory and threads, changed in place. The cost of a step does not depend on the number of threads. */
export class Machine {
  readonly words: Int32Array;
  readonly references: RemoteReferences;
  readonly holders = new Set<number>();
  private readonly states: ThreadState[];
  private readonly programs: (Program | undefined)[];
  private readonly sleepers = new Map<Cell, Set<number>>();

  constructor(
    readonly instance: Instance,
    private readonly capturesStacks = false,
  ) {
    const length = instance.bounds.threads;
    this.words = instance.initialWords();
    this.references = new RemoteReferences(instance.layout);
    this.states = Array.from({ length }, (_, thread) => resting("idle", instance.passagesOf(thread)));
    this.programs = Array.from({ length });
  }

  readonly stateOf: StateOf = (thread) => this.states[thread] as ThreadState;

  programOf(thread: number): Program {
    this.programs[thread] ??= new Program(this.instance, thread, this.capturesStacks);
    return this.programs[thread];
  }

  /** The start of the thread's next step, which changes nothing yet. */
  open(thread: number, session: number, decide: Decide): Opening | undefined {
    return this.programOf(thread).open(this.stateOf(thread), session, decide);
  }

  /** Where the step would take the thread, which changes nothing either. */
  close(thread: number, opening: Opening, decide: Decide): Transition {
    if (!opening.access) return opening;
    const closing = this.programOf(thread).close(opening.state, this.words[opening.access.cell] as number, decide);
    return { state: closing.state, marks: opening.marks | closing.marks };
  }

  commit(thread: number, access: Access | undefined, { state, marks }: Transition): Step {
    const from = this.stateOf(thread);
    if (from.rest === "asleep") this.sleepers.get(from.pending?.cell as Cell)?.delete(thread);
    if (state.rest === "asleep") addTo(this.sleepers, state.pending?.cell as Cell, thread);
    this.states[thread] = state;

    let violation = thrownBy(thread, state);
    if (marks & Mark.ENTER) {
      // Holders agree with each other, or there was a violation already, so one of them stands for all.
      const [holder] = this.holders;
      if (holder !== undefined) violation = brokenExclusion(this.instance, this.stateOf, thread, [holder]);
      this.holders.add(thread);
    } else if (from.phase === "critical") this.holders.delete(thread);

    const woke = access?.operation === "notify" ? this.wake(access.cell) : NOBODY;
    return { thread, from, state, marks, access: access && this.perform(thread, access), woke, violation };
  }

  private perform(thread: number, access: Access): Performed {
    const { operation, cell, first, second } = access;
    const before = this.words[cell] as number;
    const after = written(access, before);
    const dsm = this.references.isRemote("dsm", thread, access);
    const cc = this.references.isRemote("cc", thread, access);
    this.references.record(thread, access, after !== undefined);
    if (after !== undefined) this.words[cell] = after;
    return { operation, cell, first, second, before, after, dsm, cc };
  }

  private wake(cell: Cell): readonly number[] {
    const woken = [...(this.sleepers.get(cell) ?? NOBODY)];
    this.sleepers.delete(cell);
    for (const thread of woken) this.states[thread] = this.programOf(thread).wake(this.stateOf(thread));
    return woken;
  }
}
