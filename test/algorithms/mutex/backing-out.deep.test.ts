import { describe, test } from "vitest";
import { expectCaught, source } from "./mutants.js";

describe("the locks that refuse timeouts could not simply back out", () => {
  const GIVEN_UP = 'Symbol.for("group-mutex.aborted")';
  const withdrawals = { breaks: "deadlock-freedom", aborts: true, passages: 1 };

  test("em0 lets a waiter be overtaken N times", () =>
    expectCaught({
      ...withdrawals,
      name: "em0",
      threads: 4,
      passages: [1, 2, 2, 1],
      breaks: "bounded-overtaking",
      edits: [
        [
          /memory.repeat\([\s\S]+?\}\);/,
          `const attempt = () => (memory.untilOrAbort(isFirstInLine) ? claim() : null);
          if (memory.iterate(false, attempt, (outcome) => outcome !== false)) return;
          memory.store(myFlag, IDLE);
          return ${GIVEN_UP};`,
        ],
      ],
    }));

  test("em2 loses its only wake-up, even if the leaver wakes everyone", () =>
    expectCaught({
      ...withdrawals,
      name: "em2",
      threads: 3,
      edits: [
        ['round === "entered";', 'round === "entered" || round === "gave up";'],
        [
          "memory.until(() => memory.load(permittedOf(me)) === 1);",
          'if (!memory.untilOrAbort(() => memory.load(permittedOf(me)) === 1)) return "gave up";',
        ],
        [
          'memory.iterate<Round>("refused", compete, hasEntered);',
          `if (memory.iterate("refused", compete, hasEntered) === "entered") return;
          memory.store(flagOf(me), IDLE);
          wakeEveryone(memory, cells, threads);
          return ${GIVEN_UP};`,
        ],
      ],
    }));

  test.each([
    ["tree-skip", "const climb = tree.climb();"],
    ["fast-tree-skip", "const { depth, called } = tree.climb();"],
  ])("%s calls a thread that has gone, and its ring stops", (name, climbing) =>
    expectCaught({
      ...withdrawals,
      name,
      passages: 3,
      edits: [
        [
          "nodes.enter(seat);",
          `if (!nodes.enterOrAbort(seat)) {
            for (const held of wayDown(path, level + 1)) nodes.leave(held);
            memory.store(markOf(me), UNMARKED);
            return null;
          }`,
          source("skip-tree"),
        ],
        [
          climbing,
          `const won = tree.climb(); if (!won) return ${GIVEN_UP}; ${climbing.replace("tree.climb()", "won")}`,
        ],
      ],
    }),
  );
});
