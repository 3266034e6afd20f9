import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { ABORTED, catalogued, type Protocol, type Self } from "../algorithm.js";
import { AGAIN, PASSED, type Round, retry, WITHDRAWN } from "../mutex/retry.js";
import { forAll, forEach } from "./scans.js";
import { formatTagged, IDLE, isFriendly, MAX_SESSION, sessionIn, tagged, tagIn } from "./sessions.js";

/*
 * The tag of a thread's flag, which only that thread sets:
 *
 *   PASSIVE   no request
 *   REQUEST   waiting for its session's turn
 *   IN_CS     inside, or making sure that it may be
 */
const REQUEST = 1;
const IN_CS = 2;

export interface JoungCells {
  readonly flagOf: (thread: number) => Cell;
  /** The session in which the thread has been captured. */
  readonly successorOf: (thread: number) => Cell;
  readonly turn: Cell;
}

/** The parts of figures 2.3 and 2.5 that touch no memory. */
export interface JoungRules {
  /** The first of `requested` at or after `from`, going round the sessions. */
  firstFrom(from: number, requested: readonly number[], sessions: number): number;
  isCapturedRival(theirSession: number, theirSuccessor: number, session: number): boolean;
}

export const joungRules: JoungRules = {
  firstFrom(from, requested, sessions) {
    const nearest = Math.min(...requested.map((session) => (session < from ? session + sessions : session)));
    return ((nearest - 1) % sessions) + 1;
  },
  isCapturedRival: (theirs, successor, session) => !isFriendly(theirs, session) && successor === theirs,
};

/** Joung (2000), as in He (2014), figures 2.2 to 2.6. Sessions take turns, and the first thread in captures its own. */
export function joungProtocol(memory: Memory, cells: JoungCells, self: Self, rules: JoungRules): Protocol<undefined> {
  const { flagOf, successorOf, turn } = cells;
  const { me, others, sessions } = self;
  const sessionOf = (thread: number): number => memory.fold(() => sessionIn(memory.load(flagOf(thread))));
  const isCaptured = (session: number): boolean => memory.fold(() => memory.load(successorOf(me)) === session);

  function nextSession(from: number, session: number): number {
    return memory.fold(() => {
      const requested = others.map(sessionOf).toSpliced(me, 0, session);
      return rules.firstFrom(
        from,
        requested.filter((each) => each !== IDLE),
        sessions,
      );
    });
  }

  const noneInCs = (session: number): boolean =>
    forAll(memory, others, (other) => {
      const flag = memory.load(flagOf(other));
      return tagIn(flag) !== IN_CS || sessionIn(flag) === session;
    });

  const noSuccessor = (session: number): boolean =>
    forAll(
      memory,
      others,
      (other) => !rules.isCapturedRival(sessionOf(other), memory.load(successorOf(other)), session),
    );

  function hasTurn(session: number): boolean {
    const theirs = memory.load(turn);
    return theirs === session || forAll(memory, others, (other) => sessionOf(other) !== theirs);
  }

  function tryToGoIn(session: number): Round {
    const isDue = (): boolean => isCaptured(session) || nextSession(memory.load(turn), session) === session;
    if (!memory.untilOrAbort(isDue)) return WITHDRAWN;
    memory.store(flagOf(me), tagged(session, IN_CS));
    // The scans go in this order: a captor that the first misses has already named its successors.
    if (memory.fold(() => isCaptured(session) || (noneInCs(session) && noSuccessor(session) && hasTurn(session)))) {
      return PASSED;
    }
    memory.store(flagOf(me), tagged(session, REQUEST));
    // The wait above may pass at once, for as long as the rival stays inside.
    if (memory.abortRequested()) return WITHDRAWN;
    memory.backOff();
    return AGAIN;
  }

  function captureMates(session: number): undefined {
    memory.store(turn, nextSession(session + 1, session));
    forEach(memory, others, (other) => {
      if (sessionOf(other) === session) memory.store(successorOf(other), session);
    });
  }

  const exit = (): void => memory.store(flagOf(me), IDLE);

  return {
    enter(session: number): undefined | typeof ABORTED {
      memory.store(flagOf(me), tagged(session, REQUEST));
      memory.store(successorOf(me), IDLE);
      memory.passDoorway();

      if (!retry(memory, () => tryToGoIn(session))) {
        exit();
        return ABORTED;
      }
      if (!isCaptured(session)) memory.fold(() => captureMates(session));
    },

    exit,
  };
}

export const joung = catalogued({
  name: "joung",
  kind: "group",
  summary: "The first group lock. Sessions take turns, and the first thread in captures the rest of its session.",
  source: "Joung (2000); He (2014), figures 2.2 to 2.6",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
  ],
  lacks: ["fcfs", "strong-concurrent-entering"],
  abortable: true,
  starvedByWithdrawals: true,
  recoverable: false,
  maxSessions: MAX_SESSION,
  needsSessions: true,

  cells: (declare: Declare): JoungCells => ({
    flagOf: declare.perThread("flag", { format: formatTagged((tag) => ["PASSIVE", "REQUEST", "IN_CS"][tag]) }),
    successorOf: declare.perThread("successor"),
    turn: declare.global("turn", { initial: 1 }),
  }),
  protocol: (memory, cells, self) => joungProtocol(memory, cells, self, joungRules),
});
