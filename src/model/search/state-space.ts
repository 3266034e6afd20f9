import type { Cell } from "../../memory/memory.js";
import type { Instance } from "../run/instance.js";
import { type Move, moveOf } from "../run/moves.js";
import { brokenExclusion, brokenInvariant, type Invariant, thrownBy, type Violation, viewOf } from "../run/safety.js";
import { bufferedValue, routeOf } from "../run/store-buffer.js";
import { type Access, Mark, type ThreadState, written } from "../run/thread-state.js";
import { Automaton, type Branch, type LocalReductions, type Node } from "./automaton.js";
import { Buffers } from "./buffers.js";
import { Memories } from "./memories.js";
import type { Stability } from "./stability.js";

/** How a step begins. */
export type Start = Pick<Branch, "session" | "choices" | "access">;

const FLUSH: Start = { session: undefined, choices: ["flush"], access: undefined };

/** Receives one successor. `row` is reused for the next. */
export type Visit = (row: Int32Array, thread: number, marks: number, opening: Start, closing?: Branch) => void;

export function moveFrom(thread: number, opening: Start, closing?: Branch): Move {
  return moveOf(thread, opening.session, [...opening.choices, ...(closing?.choices ?? [])]);
}

/** A store and a notify go on in the same way whatever the cell held. */
function learnedFrom({ operation }: Access, value: number): number {
  return operation === "store" || operation === "notify" ? 0 : value;
}

/** The states of a whole instance. A state is a row: each thread's node, then the number of the memory. All 0 at first. */
export class StateSpace {
  readonly threads: number;
  readonly width: number;
  /** Sees every write that changes a cell. */
  onChange: ((thread: number, cell: Cell, from: number, to: number) => void) | undefined;
  private readonly automata: Automaton[];
  private readonly everyThread: number[];
  private readonly next: Int32Array;
  private memories: Memories;
  /** Crashes and stalls so far are counted in two cells past the algorithm's own. */
  private readonly haltCounts: Cell;
  /** Under total store order. After those two, a cell for each thread holds the number of its buffer. */
  private readonly buffers: Buffers | undefined;

  constructor(
    readonly instance: Instance,
    private readonly checksExclusion: boolean,
    private readonly invariant: Invariant | undefined,
    reductions?: LocalReductions,
  ) {
    this.threads = instance.bounds.threads;
    this.width = this.threads + 1;
    this.everyThread = Array.from({ length: this.threads }, (_, thread) => thread);
    this.automata = this.everyThread.map((thread) => new Automaton(instance, thread, reductions));
    this.next = new Int32Array(this.width);
    this.haltCounts = instance.layout.size;
    this.buffers = instance.bounds.memory === "tso" ? new Buffers() : undefined;
    this.memories = this.noMemories();
  }

  get heapBytes(): number {
    return this.automata.reduce((sum, automaton) => sum + automaton.bytes, this.buffers?.bytes ?? 0);
  }

  get bytes(): number {
    return this.memories.bytes + this.heapBytes;
  }

  /** Frees memory. Only the initial row means anything afterwards. */
  forgetMemories(): void {
    this.memories = this.noMemories();
  }

  node(thread: number, id: number): Node {
    return (this.automata[thread] as Automaton).nodes[id] as Node;
  }

  nodesOf(thread: number): readonly Node[] {
    return (this.automata[thread] as Automaton).nodes;
  }

  /** The memory is the last column of a row. */
  read(memory: number, cell: Cell): number {
    return this.memories.read(memory, cell);
  }

  /** The number of the thread's store buffer, which is 0 if that is empty. */
  bufferOf(memory: number, thread: number): number {
    return this.buffers ? this.memories.read(memory, this.bufferCell(thread)) : 0;
  }

  /** Visits every step that `thread` can take from `row`, always in the same order. */
  successors(row: Int32Array, thread: number, visit: Visit): void {
    const { next, memories, threads, buffers } = this;
    const automaton = this.automata[thread] as Automaton;
    const memory = row[threads] as number;
    const buffer = this.bufferOf(memory, thread);
    for (const opening of automaton.openings(automaton.nodes[row[thread] as number] as Node)) {
      for (let column = 0; column <= threads; column++) next[column] = row[column] as number;
      const { access } = opening;
      if (access === undefined) {
        if (opening.marks & (Mark.CRASH | Mark.STALL) && (buffer !== 0 || !this.countHalt(opening.marks))) continue;
        next[thread] = opening.id;
        visit(next, thread, opening.marks, opening);
        continue;
      }

      const route = buffers && routeOf(this.instance, buffers.at(buffer), access);
      if (route === "blocked") continue;
      let value = 0;
      if (!buffers || !route) value = this.perform(thread, access);
      else if (route === "forwarded") value = bufferedValue(buffers.at(buffer), access.cell) as number;
      else next[threads] = memories.write(memory, this.bufferCell(thread), buffers.with(buffer, access));
      if (access.operation === "notify") this.wakeSleepers(access.cell);
      for (const closing of automaton.closings(opening.node, learnedFrom(access, value))) {
        next[thread] = closing.id;
        visit(next, thread, opening.marks | closing.marks, opening, closing);
      }
    }
    if (!buffers || buffer === 0) return;
    next.set(row);
    next[threads] = memories.write(memory, this.bufferCell(thread), buffers.withoutOldest(buffer));
    this.perform(thread, buffers.at(buffer)[0] as Access);
    visit(next, thread, Mark.FLUSH, FLUSH);
  }

  /**
   * Takes, in place, every step of `thread` that changes nothing, shows nothing, and finds a value that nobody else will
   * change. Such a step has the same outcome now as at any later time, and no other thread can tell that it was taken, so
   * no property depends on when it is. An access that involves the store buffer is never one, since a flush could come
   * before it or after. Returns how many there were.
   */
  hurry(row: Int32Array, thread: number, stability: Stability): number {
    const automaton = this.automata[thread] as Automaton;
    const memory = row[this.threads] as number;
    let node = automaton.nodes[row[thread] as number] as Node;
    let steps = 0;
    for (let access = node.plainAccess; access; access = node.plainAccess, steps++) {
      if (this.buffers && routeOf(this.instance, this.buffers.at(this.bufferOf(memory, thread)), access)) break;
      const value = this.memories.read(memory, access.cell);
      if (!stability.holds(thread, access.cell, value) || (written(access, value) ?? value) !== value) break;
      const closing = automaton.closings(node, learnedFrom(access, value))[0];
      if (!closing?.isSilent) break;
      stability.relyOn(access.cell);
      node = closing.node;
    }
    row[thread] = node.id;
    return steps;
  }

  /** What is wrong with `row`, which `thread` has just reached by a step with `marks`. */
  violation(row: Int32Array, thread: number, marks: number): Violation | undefined {
    const { instance, invariant } = this;
    const thrown = thrownBy(thread, this.node(thread, row[thread] as number).state);
    const entered = this.checksExclusion && marks & Mark.ENTER;
    if (thrown || !(entered || invariant)) return thrown;

    const stateOf = (each: number): ThreadState => this.node(each, row[each] as number).state;
    const overlap = entered ? brokenExclusion(instance, stateOf, thread, this.everyThread) : undefined;
    if (overlap || !invariant) return overlap;
    const read = (cell: Cell): number => this.memories.read(row[this.threads] as number, cell);
    return brokenInvariant(invariant, viewOf(instance, stateOf, read));
  }

  /** Makes an access to the memory of the next row, and returns the value that it found. */
  private perform(thread: number, access: Access): number {
    const { next, memories, threads } = this;
    const value = memories.read(next[threads] as number, access.cell);
    const result = written(access, value);
    if (result !== undefined && result !== value) {
      next[threads] = memories.write(next[threads] as number, access.cell, result);
      this.onChange?.(thread, access.cell, value, result);
    }
    return value;
  }

  private bufferCell(thread: number): Cell {
    return this.haltCounts + 2 + thread;
  }

  private noMemories(): Memories {
    const words = new Int32Array(this.bufferCell(this.buffers ? this.threads : 0));
    words.set(this.instance.initialWords());
    return new Memories(words);
  }

  private countHalt(marks: number): boolean {
    const { crashes, stalls } = this.instance.bounds;
    const cell = this.haltCounts + (marks & Mark.CRASH ? 0 : 1);
    const memory = this.next[this.threads] as number;
    const count = this.memories.read(memory, cell);
    if (count >= (marks & Mark.CRASH ? crashes : stalls)) return false;
    this.next[this.threads] = this.memories.write(memory, cell, count + 1);
    return true;
  }

  private wakeSleepers(cell: Cell): void {
    for (let thread = 0; thread < this.threads; thread++) {
      const node = this.node(thread, this.next[thread] as number);
      if (node.state.rest !== "asleep" || node.state.pending?.cell !== cell) continue;
      this.next[thread] = (this.automata[thread] as Automaton).woken(node).id;
    }
  }
}
