import type { Instance } from "../run/instance.js";
import { type Choice, everyWay } from "../run/moves.js";
import { Program } from "../run/program.js";
import { type Access, keyOf, resting, type ThreadState, type Transition } from "../run/thread-state.js";

/** How many steps ahead `futureOf` looks. There has to be a limit, since a thread may store and sleep for ever. */
const LOOKAHEAD = 8;

/** The reductions that a thread can make on its own. */
export interface LocalReductions {
  /** Whether states that are bound to do the same become one node. */
  readonly merges: boolean;
  /** Whether to skip first requests that differ only in the name of the session. */
  readonly renames: boolean;
}

/** Half of a step: up to its access, or from there on. */
export interface Branch {
  readonly node: Node;
  /** The node's, kept here to spare the search a cache miss. */
  readonly id: number;
  readonly marks: number;
  readonly choices: readonly Choice[];
  /** Whether nothing happens in it that a property or a cycle could show. */
  readonly isSilent: boolean;
  /** These two are set only in the first half. */
  readonly session: number | undefined;
  readonly access: Access | undefined;
}

/** A thread's state, and the steps from it that have been worked out so far. */
export interface Node {
  readonly id: number;
  readonly state: ThreadState;
  readonly mustMove: boolean;
  /** The pending access, unless it sleeps or notifies. */
  readonly plainAccess: Access | undefined;
  openings: Branch[] | undefined;
  closings: Map<number, Branch[]> | undefined;
  /** The latest entry of `closings` to be used, which is usually the next as well. */
  lastValue: number;
  lastClosings: Branch[] | undefined;
  woken: Node | undefined;
}

/** One thread's program with every result remembered, so that the search runs each piece of its code only once. */
export class Automaton {
  /** The first is the initial one. */
  readonly nodes: Node[] = [];
  /** A rough size on the JavaScript heap. */
  bytes = 0;
  private readonly byKey = new Map<string, Node>();
  private readonly program: Program;
  private depth = 0;

  constructor(
    private readonly instance: Instance,
    private readonly thread: number,
    private readonly reductions?: LocalReductions,
  ) {
    this.program = new Program(instance, thread);
    this.intern(resting("idle", instance.passagesOf(thread)));
  }

  openings(node: Node): readonly Branch[] {
    node.openings ??= this.findOpenings(node.state);
    return node.openings;
  }

  /** The ways in which a step can end once the access at `node` has found `value`. */
  closings(node: Node, value: number): readonly Branch[] {
    if (node.lastClosings && node.lastValue === value) return node.lastClosings;
    node.closings ??= new Map();
    let closings = node.closings.get(value);
    if (closings === undefined) {
      closings = this.findClosings(node.state, value);
      node.closings.set(value, closings);
    }
    node.lastValue = value;
    node.lastClosings = closings;
    return closings;
  }

  woken(node: Node): Node {
    node.woken ??= this.intern(this.program.wake(node.state));
    return node.woken;
  }

  private findOpenings(state: ThreadState): Branch[] {
    const { instance, program } = this;
    const openings: Branch[] = [];
    for (const session of state.phase === "idle" ? this.sessionsAt(state) : [undefined]) {
      for (const { result, choices } of everyWay((decide) => program.open(state, session ?? 0, decide))) {
        if (result) openings.push(this.branch(result, choices, session, result.access));
      }
    }
    for (const how of ["crash", "stall"] as const) {
      const halted = instance.bounds[how === "crash" ? "crashes" : "stalls"] > 0 && program.halt(state, how);
      if (halted) openings.push(this.branch(halted, [how]));
    }
    return openings;
  }

  private findClosings(state: ThreadState, value: number): Branch[] {
    const ways = everyWay((decide) => this.program.close(state, value, decide));
    return ways.map(({ result, choices }) => this.branch(result, choices));
  }

  /**
   * If sessions are interchangeable, any run can be renamed so that thread 0 first asks for session 1, thread 1 for 1 or
   * 2, and so on. Only a count of passages tells which request is the first.
   */
  private sessionsAt({ requestsLeft }: ThreadState): readonly number[] {
    const { instance, thread } = this;
    const sessions = instance.sessionsOf(thread);
    const isFirst = Number.isFinite(requestsLeft) && requestsLeft === instance.passagesOf(thread);
    if (!this.reductions?.renames || !isFirst || instance.bounds.sessionsOf) return sessions;
    return sessions.filter((session) => session <= thread + 1);
  }

  private branch({ state, marks, looped }: Transition, choices: Choice[], session?: number, access?: Access): Branch {
    this.bytes += 200;
    const node = this.intern(state);
    const isSilent = marks === 0 && !looped && choices.length === 0 && state.pending !== undefined;
    return { node, id: node.id, marks, choices, isSilent, session, access };
  }

  private intern(state: ThreadState): Node {
    const key = keyOf(state);
    const known = this.byKey.get(key);
    if (known) return known;

    const future = this.futureOf(state) ?? key;
    // Looking ahead may have come round to this very state.
    const node = this.byKey.get(key) ?? this.byKey.get(future) ?? this.add(state);
    this.byKey.set(key, node).set(future, node);
    this.bytes += 100 + key.length;
    return node;
  }

  /**
   * All that can come next, where that is known without reading memory: after a store, a notify or a sleep. States with
   * the same future differ only in values that the code has no more use for.
   */
  private futureOf(state: ThreadState): string | undefined {
    const { pending, rest } = state;
    const isForeseeable = pending && rest !== "woken" && (pending.operation === "store" || !isPlain(pending));
    if (!isForeseeable || !this.reductions?.merges || this.depth === LOOKAHEAD) return undefined;

    this.depth++;
    const show = (branches: Branch[]): string[] =>
      branches.map(({ id, marks, choices, isSilent }) => `${id} ${marks} ${choices} ${isSilent}`);
    const values =
      pending.operation === "store" || pending.operation === "notify" ? [0] : [pending.first, ~pending.first];
    const outcomes =
      rest === "asleep"
        ? [show(this.findOpenings(state)), this.intern(this.program.wake(state)).id]
        : values.map((value) => show(this.findClosings(state, value)));
    this.depth--;
    return JSON.stringify([keyOf({ ...state, log: [], passage: undefined }), state.inLoop, outcomes]);
  }

  private add(state: ThreadState): Node {
    const node: Node = {
      id: this.nodes.length,
      state,
      mustMove: this.program.mustMove(state),
      plainAccess: state.pending && isPlain(state.pending) ? state.pending : undefined,
      openings: undefined,
      closings: undefined,
      lastValue: 0,
      lastClosings: undefined,
      woken: undefined,
    };
    this.nodes.push(node);
    this.bytes += 500 + 16 * state.log.length;
    return node;
  }
}

function isPlain({ operation }: Access): boolean {
  return operation !== "notify" && operation !== "sleep" && operation !== "abortableSleep";
}
