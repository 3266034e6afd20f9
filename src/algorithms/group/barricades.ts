import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Config, Self } from "../algorithm.js";
import { forAll, forEach, select } from "./scans.js";
import { isFriendly, sessionIn } from "./sessions.js";

export interface BarricadeCells {
  /** The thread's session, with a tag that is the algorithm's own. */
  readonly statusOf: (thread: number) => Cell;
  /** In the waiter's block. The waiter raises it, and the other thread lowers it on its way out. */
  readonly barricadeOf: (waiter: number, other: number) => Cell;
}

export function barricadeCells(declare: Declare, config: Config, format?: (status: number) => string): BarricadeCells {
  return {
    statusOf: declare.perThread("status", { format }),
    barricadeOf: declare.perThreadArray("barricade", config.threads),
  };
}

export interface Barricades {
  /** Raises the caller's barricade against `other`, and returns that thread's status. */
  raiseAgainst(other: number): number;
  /** The paper's conflict set. */
  findRivals(session: number): readonly number[];
  /**
   * Waits until each rival has left, or until `isLetIn`, which must stay true once it is and read only the caller's own
   * cells. False if the caller gave up.
   */
  outwait(rivals: readonly number[], isLetIn?: () => boolean): boolean;
  /** Withdraws the caller's session, and lowers every barricade against it. */
  withdraw(): void;
}

/** How Danek and Hadzilacos's figures 2 and 3 wait, in their own memory, for conflicting threads to leave. */
export function barricades(
  memory: Memory,
  { statusOf, barricadeOf }: BarricadeCells,
  { me, others }: Self,
): Barricades {
  const hasLeft = (rival: number): boolean => memory.load(barricadeOf(me, rival)) === 0;

  function raiseAgainst(other: number): number {
    // Before the read, or `other` could leave in between and never lower it.
    memory.store(barricadeOf(me, other), 1);
    return memory.load(statusOf(other));
  }

  return {
    raiseAgainst,
    findRivals: (session) => select(memory, others, (other) => !isFriendly(sessionIn(raiseAgainst(other)), session)),

    // Each rival once. One that has left writes its barricade again at every exit, and each new look would be remote.
    outwait: (rivals, isLetIn = () => false) =>
      forAll(memory, rivals, (rival) => memory.untilOrAbort(() => isLetIn() || hasLeft(rival))),

    withdraw(): void {
      memory.store(statusOf(me), 0);
      forEach(memory, others, (other) => memory.store(barricadeOf(other, me), 0));
    },
  };
}
