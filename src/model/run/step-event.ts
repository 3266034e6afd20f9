import { formatCell, nameOfCell } from "../../memory/cell-names.js";
import type { Layout } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import type { Performed, Step } from "./machine.js";
import type { Violation } from "./safety.js";
import type { BufferedStore } from "./store-buffer.js";
import { Mark, type Phase } from "./thread-state.js";

/** Something that a step did besides its access. */
export type Happening =
  // Before the access:
  | "request"
  | "leave"
  | "start-recovery"
  | "time-out"
  | "wake"
  // After it:
  | "give-up"
  | "end-turn"
  | "doorway"
  | "sleep"
  | "enter"
  | "abort"
  | "exhausted"
  | "exit"
  | "crash"
  | "recovered"
  | "stall";

/** One access to shared memory. */
export interface AccessEvent {
  readonly operation:
    | "load"
    | "store"
    | "exchange"
    | "compareAndSwap"
    | "fetchAdd"
    | "fetchOr"
    | "fetchAnd"
    | "sleep"
    | "notify";
  readonly cell: Cell;
  /** Such as `flag[1]`. */
  readonly name: string;
  /** The cell's value before the access and after it. */
  readonly before: number;
  readonly after: number;
  /** False for a read, and for a compare-and-swap that failed. */
  readonly wrote: boolean;
  /** With values as the cell formats them, such as `write flag[1] = WANT`. */
  readonly text: string;
  readonly remote: { readonly dsm: boolean; readonly cc: boolean };
  /**
   * Under `tso`: a store that was `buffered`, a load `forwarded` from the buffer, or a store `flushed` to memory. For the
   * first two, `before` and `after` are what this thread sees, and memory is untouched.
   */
  readonly route?: "buffered" | "forwarded" | "flushed";
}

/** What one step did. Plain JSON. */
export interface StepEvent {
  readonly thread: number;
  /** The session of the passage that the step is part of, or 0. */
  readonly session: number;
  readonly from: Phase;
  readonly to: Phase;
  /** What happened before the access, and after it, in order. */
  readonly before: readonly Happening[];
  readonly access?: AccessEvent;
  readonly after: readonly Happening[];
  /** The sleepers that a notify woke. */
  readonly woke: readonly number[];
  /** Under `tso`: the thread's store buffer after the step, oldest first. */
  readonly buffer?: readonly BufferedStore[];
  /** Set if this step let a conflicting thread in, or the algorithm threw. */
  readonly violation?: Violation;
}

/** `session` is the one requested, which a request that ends in its first step leaves no other trace of. */
export function describeStep(layout: Layout, step: Step, session: number, choices: readonly string[]): StepEvent {
  const { thread, from, state, marks, access, woke, violation } = step;
  const halted = (marks & (Mark.CRASH | Mark.STALL)) !== 0;
  return {
    thread,
    session: marks & Mark.REQUEST ? session : from.session,
    from: from.phase,
    to: state.phase,
    before: those({
      request: marks & Mark.REQUEST,
      leave: marks & Mark.LEAVE,
      "start-recovery": from.phase === "dead",
      "time-out": from.rest === "asleep" && !halted && choices[0] !== "give-up",
      wake: from.rest === "woken" && !halted,
    }),
    ...(access && { access: describeAccess(layout, access) }),
    after: those({
      "give-up": choices.includes("give-up"),
      "end-turn": choices.includes("end-turn"),
      doorway: marks & Mark.DOORWAY,
      sleep: state.rest === "asleep",
      enter: marks & Mark.ENTER,
      abort: marks & Mark.ABORT,
      exhausted: marks & Mark.EXHAUST,
      exit: marks & Mark.EXIT,
      crash: marks & Mark.CRASH,
      recovered: marks & Mark.RECOVER,
      stall: marks & Mark.STALL,
    }),
    woke,
    ...(violation && { violation }),
  };
}

function those(happened: Partial<Record<Happening, number | boolean>>): Happening[] {
  return (Object.keys(happened) as Happening[]).filter((happening) => happened[happening]);
}

function describeAccess(layout: Layout, access: Performed): AccessEvent {
  const { cell, before, after = before, dsm, cc, route } = access;
  const operation = access.operation === "abortableSleep" ? "sleep" : access.operation;
  const name = nameOfCell(layout, cell) as string;
  const show = (value: number): string => formatCell(layout, cell, value);
  const wrote = access.after !== undefined;
  const change = (verb: string): string => `${verb} ${name} ${show(before)} -> ${show(after)}`;
  const texts: Record<AccessEvent["operation"], () => string> = {
    load: () => `read ${name} = ${show(before)}${route ? " from buffer" : ""}`,
    store: () =>
      `${route === "flushed" ? "flush" : "write"} ${name} = ${show(after)}${route === "buffered" ? " to buffer" : ""}`,
    compareAndSwap: () => (wrote ? change("cas") : `cas ${name} fails: ${show(before)}, not ${show(access.first)}`),
    exchange: () => change("swap"),
    fetchAdd: () => change("add"),
    fetchOr: () => change("or"),
    fetchAnd: () => change("and"),
    sleep: () => `wait on ${name} = ${show(before)}${before === access.first ? "" : `, not ${show(access.first)}`}`,
    notify: () => `notify ${name}`,
  };
  const text = texts[operation]();
  return { operation, cell, name, before, after, wrote, text, remote: { dsm, cc }, ...(route && { route }) };
}
