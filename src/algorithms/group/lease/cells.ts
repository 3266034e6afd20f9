import type { Declare } from "../../../memory/layout.js";
import type { Cell } from "../../../memory/memory.js";
import { type Config, EXCLUSIVE_SESSION } from "../../algorithm.js";
import { formatWord } from "./word.js";

/** The key of a session whose holders change nothing, so that the death of one leaves no damage. */
export const READING_SESSION = -2;

export const NOBODY = -1;

/** `asleepOn` names up to two threads, a waiter and a holder. Setting `ROUSED` in it ends the sleep. */
export const ROUSED = 1 << 15;
export const asleepOnPair = (waiter: number, holder: number): number => ((waiter + 1) << 16) | (holder + 1);
const awaitedWaiter = (pair: number): number => (pair >> 16) - 1;
const awaitedHolder = (pair: number): number => (pair & (ROUSED - 1)) - 1;
export const awaits = (pair: number, thread: number): boolean =>
  awaitedWaiter(pair) === thread || awaitedHolder(pair) === thread;

export interface LeaseCells {
  readonly word: (thread: number) => Cell;
  readonly asleepOn: (thread: number) => Cell;
  readonly session: (thread: number) => Cell;
  readonly sessionTail: (thread: number, index: number) => Cell;
  /** One more than the highest thread that has ever asked. Scans stop there. */
  readonly inUse: Cell;
  readonly damage: Cell;
}

export function declareLeaseCells(declare: Declare, { sessionWords = 0 }: Config): LeaseCells {
  return {
    word: declare.perThread("word", { format: formatWord }),
    asleepOn: declare.perThread("asleepOn", { format: formatPair }),
    session: declare.perThread("session", { format: (key) => (key === EXCLUSIVE_SESSION ? "EXCLUSIVE" : `${key}`) }),
    sessionTail: declare.perThreadArray("sessionTail", sessionWords),
    inUse: declare.global("inUse"),
    damage: declare.global("damage"),
  };
}

function formatPair(pair: number): string {
  const threads = [awaitedWaiter(pair), awaitedHolder(pair)].filter((thread) => thread !== NOBODY);
  return (threads.length === 0 ? "nobody" : `thread ${threads.join(" and ")}`) + (pair & ROUSED ? ", roused" : "");
}
