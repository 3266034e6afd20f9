/** A piece of the shipped code, and what the printed text has in its place. */
type Edit = readonly [repaired: string, printed: string];

export interface Misprint {
  readonly file: string;
  readonly edits: readonly Edit[];
}

const inFile = (name: string, ...edits: Edit[]): Misprint => ({ file: `src/algorithms/${name}`, edits });

const JOUNG = "group/joung.ts";
const NEAREST =
  "const nearest = Math.min(...requested.map((session) => (session < from ? session + sessions : session)));";
const REDUCE = "return ((nearest - 1) % sessions) + 1;";

const STAGE = "group/one-bit-stage.ts";
const EM2 = "mutex/em2.ts";
const BAKERY = "mutex/black-white-bakery.ts";

const ignoresOnlyItsOwn: Edit = [
  "rules.mayIgnore(memory.load(sessionOf(other)), session)",
  "memory.load(sessionOf(other)) === session",
];

/**
 * By fault: the least that turns the shipped code into the printed. The printed forms that run are built from shared
 * parts, and some hold several faults, so a diff of their files would bury the line that matters. A test builds each of
 * these and finds the fault in it.
 */
export const misprints: Readonly<Record<string, Misprint>> = {
  "joung-skips-the-turn": inFile(JOUNG, ["session < from", "session <= from"]),
  "joung-reduces-too-soon": inFile(JOUNG, [
    `${NEAREST}\n    ${REDUCE}`,
    `let nearest = from + sessions;
    for (const session of requested) {
      nearest = ((Math.min(nearest, session < from ? session + sessions : session) - 1) % sessions) + 1;
    }
    return nearest;`,
  ]),
  "joung-loses-the-last-session": inFile(JOUNG, [REDUCE, "return nearest % sessions;"]),
  "joung-idle-successor": inFile(JOUNG, ["!isFriendly(theirs, session) &&", "theirs !== session &&"]),
  "hadzilacos-starvation": inFile(
    STAGE,
    ["rules.mayStopWaiting(memory.load(sessionOf(other)), session)", "memory.load(sessionOf(other)) === session"],
    ignoresOnlyItsOwn,
  ),
  "jpt-starvation": inFile(STAGE, ignoresOnlyItsOwn),
  "bakery-gme-starvation": inFile("group/bakery-gme.ts", [
    "=== 0 || isNoRival(other, session)",
    "=== 0 || memory.load(sessionOf(other)) === session",
  ]),
  "dh-tournament-too-few-leaves": inFile(
    "group/dh-tournament.ts",
    ["Math.ceil(", "Math.floor("],
    ["leaves + session - 1;", "leaves + ((session - 1) % leaves);"],
  ),
  "em1-deadlock": inFile("mutex/em1.ts", [
    `// Before \`turn\` is read. Any later, it could erase the wake-up of a release that the scan has missed.
      memory.store(permitted, 0);
      if (memory.fold(isFirstInLine)) return claim();`,
    `if (memory.fold(isFirstInLine)) return claim();
      memory.store(permitted, 0); // After \`turn\` is read.`,
  ]),
  "em2-two-holders": inFile(EM2, [
    `// Repair 2: \`favoured\` may be idle because it has just sent a third thread down the fast track.
      return memory.load(turn) === favoured;`,
    "return true;",
  ]),
  "em2-deadlock": inFile(EM2, [
    `// Repair 1: before \`turn\` is read, as in em1.
      memory.store(permittedOf(me), 0);
      const favoured = memory.load(turn);`,
    `const favoured = memory.load(turn);
      memory.store(permittedOf(me), 0);`,
  ]),
  "em2-lost-wake-up": inFile(EM2, ["        memory.store(flagOf(me), LEAVING);\n", ""]),
  "tree-skip-two-holders": inFile("mutex/tree-skip.ts", [
    `const callee = memory.fold(() => (climb.called || memory.load(closing) === 0 ? serveRing(climb) : NOBODY));
        const closesRing = climb.called && callee === NOBODY;
        if (closesRing) memory.store(closing, 1);
        leaveTop(climb);
        if (closesRing) memory.store(closing, 0);`,
    `const callee = memory.fold(() => serveRing(climb));
        leaveTop(climb);`,
  ]),
  "black-white-bakery-deadlock": inFile(BAKERY, ["others.every(outwait)", "[...others, me].every(outwait)"]),
  "black-white-bakery-unbounded": inFile(BAKERY, [
    `const theirs = memory.load(ticketOf(other));
      return colourIn(theirs) === colour ? numberIn(theirs) : 0;`,
    `// Two registers, and so two reads.
      return colourIn(memory.load(ticketOf(other))) === colour ? numberIn(memory.load(ticketOf(other))) : 0;`,
  ]),
};
