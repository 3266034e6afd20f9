import { describe, expect, test } from "vitest";
import { checkRandomly } from "../../../dist/model.js";
import { fastTreeSkip } from "../../../src/algorithms/mutex/fast-tree-skip.js";
import { treeSkip } from "../../../src/algorithms/mutex/tree-skip.js";
import { yangAnderson } from "../../../src/algorithms/mutex/yang-anderson.js";
import { mutate } from "../../support/mutate.js";
import { AT_LEAF, access, PAUSE_AT_TOP, passOver, searchAfter } from "./scripts.js";

const onePassageEach = (threads) => ({ threads, passages: 1 });

describe("tree-skip, after a called thread has paused on its way out of the top node", () => {
  const bounds = { threads: 8, passages: [1, 1, 0, 0, 1, 1, 1, 0] };

  test("is sound under every schedule", () => {
    expect(searchAfter(treeSkip, bounds, PAUSE_AT_TOP).failure).toBeUndefined();
  });

  test("lets two threads in if it does not close the ring", async () => {
    const edit = ["if (closesRing) memory.store(closing, 1);", ""];
    const mutant = await mutate("tree-skip", "src/algorithms/mutex/tree-skip.ts", edit);
    expect(searchAfter(mutant, bounds, PAUSE_AT_TOP).failure?.property).toBe("exclusion");
  });
});

describe("fast-tree-skip, under every schedule after", () => {
  const mutantWith = (...edits) => mutate("fast-tree-skip", "src/algorithms/mutex/fast-tree-skip.ts", ...edits);

  /** Thread 0 is called from ring 0, and thread 2 from ring 1. */
  const BOTH_CALLED = [...passOver(1, 0), ...passOver(3, 2)];
  const AT_DOOR = access("write door.");
  const CLOSING_RING_0 = [0, access("write ringLock.left[0] = nobody")];
  const CLOSING_RING_1 = [2, access("write ringLock.left[1] = nobody")];

  /** An invariant that always holds, and notes each lock at which all three lanes were seen at once. */
  function noteFullLocks(full) {
    return ({ cells, read }) => {
      for (const lock of ["door", "ringLock"]) {
        const isTaken = (node, side) => read(cells[lock].occupantOf(node, side)) >= 0;
        if (isTaken(0, 0) && isTaken(1, 0) && isTaken(1, 1)) full.add(lock);
      }
    };
  }

  test("both rings and the tree have reached the door", () => {
    const full = new Set();
    const script = [...BOTH_CALLED, [0, AT_DOOR], [2, AT_DOOR], [4, AT_DOOR]];
    expect(searchAfter(fastTreeSkip, onePassageEach(5), script, noteFullLocks(full)).failure).toBeUndefined();
    expect(full).toEqual(new Set(["door", "ringLock"]));
  });

  test("the same, but a door that confuses ring 1 with the tree lets two in", async () => {
    const mutant = await mutantWith(["side: lane - 1", "side: 0"]);
    const script = [...BOTH_CALLED, [0, AT_DOOR], [2, AT_DOOR], [4, AT_DOOR]];
    expect(searchAfter(mutant, onePassageEach(5), script).failure?.property).toBe("exclusion");
  });

  const staged = [
    {
      stage: "both rings are closing while the tree's winner has a rival to queue",
      threads: 6,
      script: [...BOTH_CALLED, CLOSING_RING_0, CLOSING_RING_1, [4, "critical"], [5, AT_LEAF]],
      needs: [["states[0] !== CLOSING || states[1] !== CLOSING", "true"]],
    },
    {
      stage: "one ring is closing while the next called thread and the tree's winner want the ring lock",
      threads: 8,
      script: [
        ...BOTH_CALLED,
        [2, "idle"],
        CLOSING_RING_0,
        ...passOver(4, 5),
        [6, "critical"],
        [7, AT_LEAF],
        [5, AT_DOOR],
        [6, access("read ring0.state")],
      ],
      needs: [
        ["memory.store(state, CLOSING)", "memory.store(state, FREE)"],
        ["callees[lane] === NOBODY", "false"],
      ],
    },
    {
      stage: "both rings are about to run dry while the tree's winner queues a rival",
      threads: 6,
      script: [
        ...BOTH_CALLED,
        [4, "critical"],
        [5, AT_LEAF],
        [4, access("read ring0.state")],
        [0, access("write ringLock.")],
        [2, access("write ringLock.")],
      ],
      needs: [["ring !== lane && states[ring] !== FREE", "false"]],
    },
  ];

  test.each(staged)("$stage", async ({ threads, script, needs }) => {
    expect(searchAfter(fastTreeSkip, onePassageEach(threads), script).failure).toBeUndefined();
    expect(searchAfter(await mutantWith(...needs), onePassageEach(threads), script).failure).toBeDefined();
  });

  test.each([6, 8, 13])("and under random ones with %i threads, in which all three lanes compete", (threads) => {
    const full = new Set();
    const result = checkRandomly(fastTreeSkip, { threads, runs: 1000, invariant: noteFullLocks(full) });
    expect(result.failure).toBeUndefined();
    expect(full).toEqual(new Set(["door", "ringLock"]));
  });
});

test.each([yangAnderson, treeSkip])("$name survives random schedules in trees of uneven shape", (algorithm) => {
  for (const threads of [5, 7, 12]) expect(checkRandomly(algorithm, { threads, runs: 500 }).failure).toBeUndefined();
});
