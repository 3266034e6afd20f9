import { catalogued } from "../algorithm.js";
import { levelsFor, pathToRoot, type Seat, wayDown } from "./arbitration-tree.js";

/**
 * Dekker, as told by Dijkstra (1965): the first correct lock for two. If both want it, the one without the turn steps
 * back until it has the turn.
 *
 * More than two threads play a knockout tournament, with this lock at every node. Two threads meet at node 1.
 */
export const dekker = catalogued({
  name: "dekker",
  kind: "mutex",
  summary: "The first lock for two: on a clash, the one without the turn steps back. More threads play a tournament.",
  source: "Dekker, in Dijkstra (1965)",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(log N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit"],
  lacks: ["fcfs", "bounded-overtaking"],
  // A thread that stepped back waits for its rival to hand over the turn, which only a holder can safely do.
  abortable: false,
  recoverable: false,

  cells(declare, { threads }) {
    const nodes = 2 ** levelsFor(threads);
    const left = declare.globalArray("leftWants", nodes);
    const right = declare.globalArray("rightWants", nodes);
    return {
      wantsAt: (node: number, side: number) => (side === 0 ? left(node) : right(node)),
      turnAt: declare.globalArray("turn", nodes),
    };
  },

  protocol(memory, { wantsAt, turnAt }, self) {
    const up = pathToRoot(self);
    const down = wayDown(up, up.length);

    function win({ node, side, row }: Seat): undefined {
      const rivalWants = (): boolean => memory.load(wantsAt(node, 1 - side)) === 1;
      const hasTurn = (): boolean => memory.load(turnAt(node)) === side;

      memory.store(wantsAt(node, side), 1);
      if (row === 0) memory.passDoorway();
      if (!rivalWants()) return;
      if (!hasTurn()) {
        memory.store(wantsAt(node, side), 0);
        memory.until(hasTurn);
        memory.store(wantsAt(node, side), 1);
      }
      // The listing loops back to look at the turn again, but only this side gives it away.
      memory.until(() => !rivalWants());
    }

    return {
      enter(): void {
        for (const seat of up) memory.fold(() => win(seat));
      },

      exit(): void {
        for (const { node, side } of down) {
          memory.store(turnAt(node), 1 - side);
          memory.store(wantsAt(node, side), 0);
        }
      },
    };
  },
});
