import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { dhTwoSession, type Request, type TwoSessionLock, twoSessionCells, twoSessionLock } from "./dh-two-session.js";

/** The request made at each node, from the leaf up. */
type Climb = readonly (Request & { readonly node: number })[];

const ROOT = 1;
const leavesFor = (sessions: number): number => 2 ** Math.max(1, Math.ceil(Math.log2(sessions)));

/** Danek and Hadzilacos (2004), end of section 3. A tree with a leaf for each session, and figure 4 at each node. */
export const dhTournament = catalogued({
  ...dhTwoSession,
  name: "dh-tournament",
  summary: "A knockout tournament of sessions, with dh-two-session at every node.",
  source: "Danek and Hadzilacos (2004), section 3",
  space: "O(M N log N)",
  remoteReferences: { dsm: "unbounded", cc: "O(log M log N); unbounded if others keep giving up" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
  ],
  lacks: ["fcfs", "fife", "strong-concurrent-entering"],
  maxSessions: 1024,
  needsSessions: true,

  // The children of node n are 2n and 2n + 1.
  cells: (declare, config) =>
    Array.from({ length: leavesFor(config.sessions) - 1 }, (_, index) =>
      twoSessionCells(declare.scope(`node${ROOT + index}`), config),
    ),

  protocol(memory, nodes, self) {
    const leaves = leavesFor(self.sessions);
    const locks: TwoSessionLock[] = [];

    /** Built on first use, since a thread may only ever take one path. */
    function lockAt(node: number): TwoSessionLock {
      const cells = nodes[node - ROOT];
      if (cells === undefined) throw new RangeError(`The tournament has no node ${node}.`);
      locks[node] ??= twoSessionLock(memory, cells, self);
      return locks[node];
    }

    function exit(climb: Climb): void {
      for (const request of climb.toReversed()) lockAt(request.node).exit(request);
    }

    return {
      enter(session: number): Climb | typeof ABORTED | typeof EXHAUSTED {
        let climb: Climb = [];
        for (let child = leaves + session - 1; child > ROOT; child >>= 1) {
          const node = child >> 1;
          const request = lockAt(node).enter(1 + (child & 1), child >= leaves ? () => memory.passDoorway() : undefined);
          if (request === ABORTED || request === EXHAUSTED) {
            exit(climb);
            return request;
          }
          climb = [...climb, { ...request, node }];
        }
        return climb;
      },

      exit,
    };
  },
});
