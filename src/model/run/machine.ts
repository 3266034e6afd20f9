import type { Cell } from "../../memory/memory.js";
import type { Instance } from "./instance.js";
import type { Decide } from "./moves.js";
import { type Opening, Program } from "./program.js";
import { addTo, RemoteReferences } from "./remote-references.js";
import { brokenExclusion, type StateOf, thrownBy, type Violation } from "./safety.js";
import { bufferedValue, type Route, routeOf, type StoreBuffer } from "./store-buffer.js";
import { type Access, Mark, resting, type ThreadState, type Transition, written } from "./thread-state.js";

const NOBODY: readonly number[] = [];

/** An access that has been made. */
export interface Performed extends Access {
  readonly before: number;
  /** Undefined if nothing was written. */
  readonly after: number | undefined;
  readonly dsm: boolean;
  readonly cc: boolean;
  /** What a store buffer had to do with it. */
  readonly route?: "buffered" | "forwarded" | "flushed";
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
  /** Each thread's, under total store order. */
  readonly buffers: StoreBuffer[] | undefined;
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
    this.buffers = instance.bounds.memory === "tso" ? Array.from({ length }, () => []) : undefined;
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

  /** Whether the access has to wait for a flush. */
  isBlocked(thread: number, access: Access | undefined): boolean {
    return access !== undefined && this.routeOf(thread, access) === "blocked";
  }

  /** Where the step would take the thread, which changes nothing either. */
  close(thread: number, opening: Opening, decide: Decide): Transition {
    if (!opening.access) return opening;
    const closing = this.programOf(thread).close(opening.state, this.seenBy(thread, opening.access.cell), decide);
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

  /** Writes the thread's oldest buffered store to memory. Undefined if it has none. */
  flush(thread: number): Step | undefined {
    const [oldest, ...rest] = this.buffers?.[thread] ?? [];
    if (!this.buffers || !oldest) return undefined;
    this.buffers[thread] = rest;
    const state = this.stateOf(thread);
    const access: Performed = { ...this.performOnMemory(thread, oldest), route: "flushed" };
    return { thread, from: state, state, marks: Mark.FLUSH, access, woke: NOBODY, violation: undefined };
  }

  private routeOf(thread: number, access: Access): Route | undefined {
    return this.buffers && routeOf(this.instance, this.buffers[thread] as StoreBuffer, access);
  }

  private seenBy(thread: number, cell: Cell): number {
    return (this.buffers && bufferedValue(this.buffers[thread] as StoreBuffer, cell)) ?? (this.words[cell] as number);
  }

  private perform(thread: number, access: Access): Performed {
    const route = this.routeOf(thread, access);
    if (route === "blocked") throw new Error("An access was made that has to wait for a flush.");
    if (!this.buffers || !route) return this.performOnMemory(thread, access);
    const before = this.seenBy(thread, access.cell);
    if (route === "buffered") this.buffers[thread] = [...(this.buffers[thread] as StoreBuffer), access];
    return { ...access, before, after: written(access, before), dsm: false, cc: false, route };
  }

  private performOnMemory(thread: number, access: Access): Performed {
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
