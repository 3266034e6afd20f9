import type { Cell, Memory } from "../../memory/memory.js";
import { catalogued, type Protocol, type Self } from "../algorithm.js";
import { hadzilacos } from "./hadzilacos.js";
import { oneBitStage, type StageCells, type StageRules, stageCells, stageRules } from "./one-bit-stage.js";
import { forAll } from "./scans.js";
import { isFriendly } from "./sessions.js";

/** More than a thread's turn can advance while another waits on it. */
const TURNS = 12;

export interface JptCells extends StageCells {
  readonly turnOf: (thread: number) => Cell;
}

/**
 * Jayanti, Petrovic and Tan (2003), as in He (2014), figure 2.9. As `hadzilacos`, but a turn advances only on a
 * conflict, so it cannot come round unseen and needs no bypass. It could if threads were to back out.
 */
export function jptProtocol(memory: Memory, cells: JptCells, self: Self, rules: StageRules): Protocol<undefined> {
  const { sessionOf, turnOf } = cells;
  const { me, others } = self;
  const stage = oneBitStage(memory, cells, self, rules);

  function outwaitEarlier(session: number): undefined {
    const isNoRival = (other: number): boolean => isFriendly(memory.load(sessionOf(other)), session);
    const noted = others.map((other) => memory.load(turnOf(other)));
    if (!forAll(memory, others, isNoRival)) memory.store(turnOf(me), (memory.load(turnOf(me)) + 1) % TURNS);
    memory.passDoorway();

    for (const [index, other] of others.entries()) {
      memory.until(() => isNoRival(other) || memory.load(turnOf(other)) !== noted[index]);
    }
  }

  return {
    enter(session: number): undefined {
      memory.store(sessionOf(me), session);
      memory.fold(() => outwaitEarlier(session));
      stage.enter(session);
    },

    exit: stage.exit,
  };
}

export const jpt = catalogued({
  ...hadzilacos,
  name: "jpt",
  summary: "As hadzilacos, in linear space.",
  source: "Jayanti, Petrovic and Tan (2003); He (2014), figure 2.9",
  space: "O(N)",

  cells: (declare): JptCells => ({ ...stageCells(declare), turnOf: declare.perThread("turn") }),
  protocol: (memory, cells, self) => jptProtocol(memory, cells, self, stageRules),
});
