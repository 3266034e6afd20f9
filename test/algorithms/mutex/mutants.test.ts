import { describe, expect, test } from "vitest";
import { check } from "../../../dist/model.js";
import { mutateModule } from "../../support/mutate.js";

const source = (name) => `src/algorithms/mutex/${name}.ts`;

async function mutant(name, edits) {
  const exports = await mutateModule(source(name), ...edits);
  return Object.values(exports).find((each) => each?.name === name);
}

async function expectCaught({ name, edits, breaks, ...bounds }) {
  const result = check(await mutant(name, edits), { aborts: false, properties: [breaks], ...bounds });
  expect(result.failure?.property).toBe(breaks);
  if (bounds.aborts) expect(result.failure.schedule.some((move) => move.choices?.includes("give-up"))).toBe(true);
}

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
    change: "no restart",
    edits: [
      [
        /const rival = lower[\s\S]+: WITHDRAWN;/,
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
