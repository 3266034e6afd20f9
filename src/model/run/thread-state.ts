import type { Cell, Plain } from "../../memory/memory.js";
import type { Log, Operation } from "../../memory/replay-memory.js";
import { ModelError } from "../errors.js";

/** Where a thread is. A request is in its `doorway` until it calls `passDoorway`, and `waiting` after that. */
export type Phase =
  "idle" | "doorway" | "waiting" | "critical" | "exiting" | "dead" | "recovering" | "stalled" | "failed";

/** An operation on a cell, with its operands. */
export interface Access {
  readonly operation: Exclude<Operation, "abortRequested" | "turnLeft">;
  readonly cell: Cell;
  readonly first: number;
  readonly second: number;
}

/** All that one thread knows. Never changed, so it can be shared and kept. */
export interface ThreadState {
  readonly phase: Phase;
  /** 0 outside a passage. */
  readonly session: number;
  readonly requestsLeft: number;
  /** What `enter` returned. */
  readonly passage: Plain;
  readonly log: Readonly<Log>;
  readonly gaveUp: boolean;
  /** The access at which the call is paused. */
  readonly pending: Access | undefined;
  /** Whether that access is inside an `iterate`, without which the call could never come back to this state. */
  readonly inLoop: boolean;
  /** `woken` is notified, but yet to return from `sleep`. */
  readonly rest: "awake" | "asleep" | "woken";
  /** What the algorithm threw, once `failed`. */
  readonly error: string | undefined;
  readonly stack: string | undefined;
}

/** What happened in a step besides its access, one bit each. The edges of a graph have room for the first 11. */
export const Mark = {
  REQUEST: 1,
  DOORWAY: 2,
  ENTER: 4,
  ABORT: 8,
  EXHAUST: 16,
  EXIT: 32,
  RECOVER: 64,
  /** Asked whether its turn was over, and heard that it was not. */
  NOT_YET: 128,
  /** Asked whether its caller had given up, and heard that it had not. */
  STAYS: 256,
  /** The step is the store buffer's, and leaves the thread where it was. */
  FLUSH: 512,
  LEAVE: 1024,
  CRASH: 2048,
  STALL: 4096,
} as const;

export const ENDS_REQUEST = Mark.ENTER | Mark.ABORT | Mark.EXHAUST;

export interface Transition {
  readonly state: ThreadState;
  readonly marks: number;
  /** Whether a loop went round. Every cycle of a thread's states has such a transition, or one with a mark. */
  readonly looped?: boolean;
}

export function resting(phase: Phase, requestsLeft: number, session = 0, passage: Plain = undefined): ThreadState {
  return {
    phase,
    session,
    requestsLeft,
    passage,
    log: [],
    gaveUp: false,
    pending: undefined,
    inLoop: false,
    rest: "awake",
    error: undefined,
    stack: undefined,
  };
}

export const isEntering = ({ phase }: ThreadState): boolean => phase === "doorway" || phase === "waiting";

/** Whether the thread has something that it must be able to finish. */
export const isBusy = ({ phase }: ThreadState): boolean => phase !== "idle" && phase !== "stalled";

/** Whether the thread could be in this state again and again, or for ever, without finishing its call. */
export const mayLinger = (state: ThreadState): boolean => state.inLoop || state.rest === "asleep";

/** Past its doorway and still wanting in, so that its place in line counts. */
export const isInLine = (state: ThreadState): boolean => state.phase === "waiting" && !state.gaveUp;

/** The value that `access` leaves in a cell that held `value`, or undefined if it does not write. */
export function written({ operation, first, second }: Access, value: number): number | undefined {
  switch (operation) {
    case "store":
    case "exchange":
      return first;
    case "compareAndSwap":
      return value === first ? second : undefined;
    case "fetchAdd":
      return (value + first) | 0;
    case "fetchOr":
      return value | first;
    case "fetchAnd":
      return value & first;
    default:
      return undefined;
  }
}

/** Equal for two states of one thread only if they are the same. */
export function keyOf(state: ThreadState): string {
  const { phase, session, requestsLeft, gaveUp, rest, error, pending } = state;
  const access = pending && `${pending.operation} ${pending.cell} ${pending.first} ${pending.second}`;
  let key = `${phase} ${session} ${requestsLeft} ${+gaveUp} ${rest} ${access} ${encode(error)}`;
  key += encode(state.passage);
  for (const entry of state.log) {
    key += typeof entry === "number" ? ` ${entry}` : `${entry.done ? "=" : "~"}${encode(entry.value)}`;
  }
  return key;
}

/** Unlike JSON, tells `undefined` from `null` and refuses what is not plain data. */
export function encode(value: Plain): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${Array.from(value, encode).join()}]`;
  if (typeof value !== "object" || value === null) {
    if (typeof value !== "function" && typeof value !== "symbol") return `<${value}>`;
  } else if (Object.getPrototypeOf(value) === Object.prototype) {
    return `{${Object.entries(value).map(([name, each]) => JSON.stringify(name) + encode(each))}}`;
  }
  const what = Object.prototype.toString.call(value).slice(8, -1);
  throw new ModelError(`What enter, fold and iterate return must be plain data, not a ${what}.`);
}
