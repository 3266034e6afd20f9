import { describe, test } from "vitest";
import { expectCaught } from "./mutants.js";

const CLEAR = "memory.store(permittedOf(me), 0);";

describe("each of em2's repairs is needed", () => {
  test.each([
    {
      without: "clearing the wake-up flag before the turn is read",
      edits: [
        [CLEAR, ""],
        ['if (woken && favoured === me) return "fast track";', `$& ${CLEAR}`],
      ],
      breaks: "deadlock-freedom",
    },
    {
      without: "the second read of the turn",
      edits: [["return memory.load(turn) === favoured;", "return true;"]],
      breaks: "exclusion",
    },
    {
      without: "the LEAVING flag",
      edits: [["memory.store(flagOf(me), LEAVING);", ""]],
      breaks: "deadlock-freedom",
    },
  ])("without $without, $breaks fails", ({ edits, breaks }) =>
    expectCaught({ name: "em2", threads: 3, edits, breaks }),
  );
});

test.each([
  {
    name: "em0",
    change: "no scan for other claims",
    edits: [["if (others.some(isClaiming)) return false;", ""]],
    breaks: "exclusion",
    threads: 3,
  },
  {
    name: "em0",
    change: "a turn that stays with the last holder",
    edits: [["memory.store(turn, next);", ""]],
    breaks: "bounded-overtaking",
  },
  {
    name: "yang-anderson",
    change: "an exit that starts at the leaf",
    edits: [["wayDown(path, depth)", "path.slice(0, depth)"]],
    breaks: "exclusion",
    threads: 3,
    passages: 1,
  },
  {
    name: "yang-anderson",
    change: "a withdrawal that stays on the node where it waited",
    edits: [["descend(level + 1);", "descend(level);"]],
    breaks: "deadlock-freedom",
    aborts: true,
  },
  {
    name: "bakery",
    change: "no wait for a thread that is choosing",
    edits: [["memory.load(choosingOf(other)) === 0", "true"]],
    breaks: "exclusion",
  },
  {
    name: "black-white-bakery",
    change: "no wait for the other colour",
    edits: [["memory.load(newColour) !== colour ||", "true ||"]],
    breaks: "exclusion",
  },
  {
    name: "one-bit",
    change: "no look at the deadline between rounds",
    edits: [[" || memory.abortRequested()", ""]],
    breaks: "bounded-abort",
    aborts: true,
  },
  {
    name: "ttas",
    change: "no look at the deadline after a lost race",
    edits: [["memory.abortRequested() ? WITHDRAWN : AGAIN", "AGAIN"]],
    breaks: "bounded-abort",
    aborts: true,
  },
  {
    name: "one-bit",
    change: "no restart",
    edits: [
      [
        /const rival = lower[\s\S]+return AGAIN;/,
        `for (const rival of lower) {
          if (!isCompeting(rival)) continue;
          memory.store(competingOf(me), 0);
          outwait(rival);
          memory.store(competingOf(me), 1);
        }
        return PASSED;`,
      ],
    ],
    breaks: "exclusion",
    threads: 3,
  },
])("$name with $change breaks $breaks", ({ change: _, ...mutation }) => expectCaught(mutation));
