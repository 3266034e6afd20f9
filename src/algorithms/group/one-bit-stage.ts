import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Self } from "../algorithm.js";
import { forAll } from "./scans.js";
import { IDLE, isFriendly } from "./sessions.js";

export interface StageCells {
  readonly sessionOf: (thread: number) => Cell;
  readonly competingOf: (thread: number) => Cell;
}

export function stageCells(declare: Declare): StageCells {
  return { sessionOf: declare.perThread("session"), competingOf: declare.perThread("competing") };
}

/** Which sessions a thread need not give way to, and need not wait for. */
export interface StageRules {
  mayIgnore(theirs: number, mine: number): boolean;
  mayStopWaiting(theirs: number, mine: number): boolean;
}

/** An idle thread must count as friendly in both: its bit was read before it left. */
export const stageRules: StageRules = { mayIgnore: isFriendly, mayStopWaiting: isFriendly };

export interface Stage {
  enter(session: number): void;
  /** Also withdraws the caller's session. */
  exit(): void;
}

/** The one-bit mutex, for groups. It gives `hadzilacos` and `jpt` their exclusion, once they have settled the order. */
export function oneBitStage(memory: Memory, cells: StageCells, { me, others }: Self, rules: StageRules): Stage {
  const { sessionOf, competingOf } = cells;
  const lower = others.slice(0, me);
  const higher = others.slice(me);
  const isCompeting = (other: number): boolean => memory.load(competingOf(other)) === 1;

  function outwait(other: number, session: number): void {
    memory.until(() => !isCompeting(other) || rules.mayStopWaiting(memory.load(sessionOf(other)), session));
  }

  function passOrGiveWay(other: number, session: number): boolean {
    if (!isCompeting(other) || memory.fold(() => rules.mayIgnore(memory.load(sessionOf(other)), session))) return true;
    memory.store(competingOf(me), 0);
    outwait(other, session);
    return false;
  }

  return {
    enter(session: number): void {
      memory.repeat(() => {
        memory.store(competingOf(me), 1);
        return forAll(memory, lower, (other) => passOrGiveWay(other, session));
      });
      for (const other of higher) outwait(other, session);
    },

    exit(): void {
      memory.store(competingOf(me), 0);
      memory.store(sessionOf(me), IDLE);
    },
  };
}
