import type { Algorithm } from "../algorithm.js";
import { type JoungCells, type JoungRules, joung, joungProtocol, joungRules } from "../group/joung.js";
import type { Fault } from "./fault.js";

type Slip = Pick<Fault, "id" | "title" | "description" | "repair" | "bounds"> & { readonly rules: Partial<JoungRules> };

const slips: readonly Slip[] = [
  {
    id: "joung-skips-the-turn",
    title: "The session whose turn it is comes last",
    description:
      "As printed in He (2014), figure 2.3, line 6 has ≤ for <. The search for the next session then skips the one " +
      "that has the turn. Its threads wait for another session, which finds at its last test that the turn is not its own.",
    repair: "Compare with <.",
    bounds: { threads: 2, sessions: 2 },
    rules: {
      firstFrom: (from, requested, sessions) => joungRules.firstFrom((from % sessions) + 1, requested, sessions),
    },
  },
  {
    id: "joung-reduces-too-soon",
    title: "The nearest session is reduced inside the loop",
    description:
      "As printed in He (2014), figure 2.3, line 12 reduces modulo M inside the loop. A session that comes late in the " +
      "round then looks nearest, and keeps out the one that has the turn.",
    repair: "Reduce once, after the loop.",
    bounds: { threads: 2, sessions: 2 },
    rules: {
      firstFrom: (from, requested, sessions) =>
        requested.reduce(
          (next, session) => ((Math.min(next, session < from ? session + sessions : session) - 1) % sessions) + 1,
          from + sessions,
        ),
    },
  },
  {
    id: "joung-loses-the-last-session",
    title: "The last session never gets a turn",
    description:
      "As printed in He (2014), figure 2.3, line 12 reduces into 0 to M - 1, while sessions run from 1 to M. A thread " +
      "that asks for session M waits for ever, even alone.",
    repair: "Reduce into 1 to M.",
    bounds: { threads: 1, sessions: 2 },
    rules: { firstFrom: (from, requested, sessions) => joungRules.firstFrom(from, requested, sessions) % sessions },
  },
  {
    id: "joung-idle-successor",
    title: "An idle thread is taken for a captured one",
    description:
      "As printed in He (2014), figure 2.5, line 4 does not rule out session 0. An idle thread's successor cell equals " +
      "its session, both being 0, so it looks like a captured rival and nobody gets in.",
    repair: "Skip a thread whose session is 0. The := on that line is read as a comparison.",
    bounds: { threads: 2, sessions: 1 },
    rules: { isCapturedRival: (theirs, successor, session) => successor === theirs && theirs !== session },
  },
];

/** Each is shown alone, with the other three repaired. */
export const joungFaults: readonly Fault[] = slips.map(({ rules, ...slip }) => {
  const printed: Algorithm<JoungCells> = {
    ...joung,
    protocol: (memory, cells, self) => joungProtocol(memory, cells, self, { ...joungRules, ...rules }),
  };
  return { ...slip, algorithm: joung.name, violates: "deadlock-freedom", printed };
});
