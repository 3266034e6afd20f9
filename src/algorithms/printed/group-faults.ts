import type { Algorithm } from "../algorithm.js";
import { bakeryGme, bakeryGmeRules } from "../group/bakery-gme.js";
import { dhTournament } from "../group/dh-tournament.js";
import { type BakeryCells, groupBakery } from "../group/group-bakery.js";
import { type HadzilacosCells, hadzilacos, hadzilacosProtocol } from "../group/hadzilacos.js";
import { type JptCells, jpt, jptProtocol } from "../group/jpt.js";
import { stageRules } from "../group/one-bit-stage.js";
import type { Fault } from "./fault.js";
import { joungFaults } from "./joung.js";

const isSame = (theirs: number, mine: number): boolean => theirs === mine;

const printedHadzilacos: Algorithm<HadzilacosCells> = {
  ...hadzilacos,
  protocol: (memory, cells, self) =>
    hadzilacosProtocol(memory, cells, self, { mayIgnore: isSame, mayStopWaiting: isSame }),
};

const printedJpt: Algorithm<JptCells> = {
  ...jpt,
  protocol: (memory, cells, self) => jptProtocol(memory, cells, self, { ...stageRules, mayIgnore: isSame }),
};

const printedBakeryGme: Algorithm<BakeryCells> = {
  ...bakeryGme,
  protocol(memory, cells, self) {
    const { doorway, outwaitTicket } = bakeryGmeRules(memory, cells, self);
    const { choosingOf, sessionOf } = cells;
    const outwaitChoosing = (other: number, session: number): boolean =>
      memory.untilOrAbort(() => memory.load(choosingOf(other)) === 0 || memory.load(sessionOf(other)) === session);
    return groupBakery(memory, cells, self, { doorway, outwaitChoosing, outwaitTicket });
  },
};

const printedLeaves = (sessions: number): number => 2 ** Math.floor(Math.log2(sessions));

/** The paper does not say where a session with no leaf starts. Here it goes round, and shares one. */
const printedTournament: typeof dhTournament = {
  ...dhTournament,
  cells: (declare, config) => dhTournament.cells(declare, { ...config, sessions: printedLeaves(config.sessions) }),
  protocol(memory, cells, self) {
    const leaves = printedLeaves(self.sessions);
    const { enter, exit } = dhTournament.protocol(memory, cells, { ...self, sessions: leaves });
    return { enter: (session) => enter(((session - 1) % leaves) + 1), exit };
  },
};

function idleTakenForRival(printed: Algorithm, where: string, flag: string): Fault {
  return {
    id: `${printed.name}-starvation`,
    algorithm: printed.name,
    title: "An idle thread is taken for a rival",
    description:
      `As printed in He (2014), ${where}, only the caller's own session counts as friendly. A thread reads another's ` +
      `${flag} flag as set. The other finishes, so its session reads as 0, and the first tries again. The other comes ` +
      "back, for ever. This starves a thread with only one session in use, so concurrent entering fails too.",
    repair: "Count session 0 as friendly.",
    violates: "starvation-freedom",
    printed,
    bounds: { threads: 2, sessions: 1 },
  };
}

export const groupFaults: readonly Fault[] = [
  ...joungFaults,
  idleTakenForRival(printedHadzilacos, "figure 2.8, lines 18, 20 and 25", "competing"),
  idleTakenForRival(printedJpt, "figure 2.9, line 15", "competing"),
  idleTakenForRival(printedBakeryGme, "figure 3.3, line 8", "choosing"),
  {
    id: "dh-tournament-too-few-leaves",
    algorithm: "dh-tournament",
    title: "The tree has too few leaves",
    description:
      "As printed in Danek and Hadzilacos (2004), section 3, the tree's height is the floor of log2 M. Unless M is a " +
      "power of two, some sessions then have no leaf of their own, and two that share one go in together.",
    repair: "Take the ceiling.",
    violates: "exclusion",
    printed: printedTournament,
    bounds: { threads: 2, sessions: 3, passages: 1 },
  },
];
