import type { Cell, Memory } from "../../memory/memory.js";
import { catalogued, type Protocol, type Self } from "../algorithm.js";
import { oneBitStage, type StageCells, type StageRules, stageCells, stageRules } from "./one-bit-stage.js";
import { select } from "./scans.js";
import { isFriendly, MAX_SESSION } from "./sessions.js";

const TURNS = 4;

export interface HadzilacosCells extends StageCells {
  readonly turnOf: (thread: number) => Cell;
  /** Set by `other`, to say that it has been through since the waiter came. */
  readonly bypassOf: (waiter: number, other: number) => Cell;
}

/**
 * Hadzilacos (2001), as in He (2014), figure 2.8. Wait for every conflicting thread that came first, then compete with
 * those that came at the same time. Nobody may back out: a turn could then come round unseen.
 */
export function hadzilacosProtocol(
  memory: Memory,
  cells: HadzilacosCells,
  self: Self,
  rules: StageRules,
): Protocol<readonly number[]> {
  const { sessionOf, turnOf, bypassOf } = cells;
  const { me, others } = self;
  const stage = oneBitStage(memory, cells, self, rules);

  function noteTurn(other: number): number {
    memory.store(bypassOf(me, other), 0);
    return memory.load(turnOf(other));
  }

  function outwaitEarlier(session: number): readonly number[] {
    const noted = others.map(noteTurn).toSpliced(me, 0, 0);
    memory.store(turnOf(me), (memory.load(turnOf(me)) + 1) % TURNS);
    memory.passDoorway();

    return select(memory, others, (other) => {
      memory.until(
        () =>
          isFriendly(memory.load(sessionOf(other)), session) ||
          memory.load(turnOf(other)) !== noted[other] ||
          memory.load(bypassOf(me, other)) === 1,
      );
      return memory.load(sessionOf(other)) === session;
    });
  }

  return {
    enter(session: number): readonly number[] {
      memory.store(sessionOf(me), session);
      const mates = memory.fold(() => outwaitEarlier(session));
      stage.enter(session);
      return mates;
    },

    exit(mates: readonly number[]): void {
      // This thread can lap a mate, who would then take its turn for unchanged.
      for (const mate of mates) memory.store(bypassOf(mate, me), 1);
      stage.exit();
    },
  };
}

export const hadzilacos = catalogued({
  name: "hadzilacos",
  kind: "group",
  summary: "The first group lock to serve in order of arrival, with bounded variables.",
  source: "Hadzilacos (2001); He (2014), figure 2.8",
  primitives: ["read/write"],
  space: "O(N²)",
  remoteReferences: { dsm: "unbounded", cc: "Ω(N²)" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "concurrent-occupancy",
    "concurrent-entering",
    "fcfs",
  ],
  lacks: ["fife", "strong-concurrent-entering"],
  abortable: false,
  recoverable: false,
  maxSessions: MAX_SESSION,
  symmetricSessions: true,

  cells: (declare, { threads }): HadzilacosCells => ({
    ...stageCells(declare),
    turnOf: declare.perThread("turn"),
    bypassOf: declare.perThreadArray("bypass", threads),
  }),
  protocol: (memory, cells, self) => hadzilacosProtocol(memory, cells, self, stageRules),
});
