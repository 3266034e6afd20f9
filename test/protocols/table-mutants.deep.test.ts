import { describe, expect, test } from "vitest";
import { guards, keyed, search, semaphore } from "./tables.js";

const [BOARD, TABLE, INDEX] = ["board", "table", "key-index"].map((name) => `src/protocols/${name}.ts`);
const one = { passages: 1 };
const dying = { passages: 1, crashes: 1 };
const each = (...sessionsOf) => ({ sessionsOf });
const fair = { properties: ["starvation-freedom"], aborts: false };

describe("a mutant is caught", () => {
  const sameKey = { maxKeys: 1, requests: ["a", "a1", "a2"] };
  const twoKeys = { maxKeys: 1, requests: ["a", "b"] };
  const apart = { ...one, ...each([1], [2]) };
  const stuck = /^deadlock-freedom/;
  test.each([
    [
      "sessions that are not compared",
      sameKey,
      ["hasName(this.memory, this.cells.session(row), session)", "true"],
      one,
      /Two hold/,
    ],
    ["EXCLUSIVE that shares with itself", sameKey, ["session.key !== EXCLUSIVE_SESSION && ", ""], one, /Two hold/],
    [
      "keys compared by hash alone",
      twoKeys,
      [" && hasName(this.memory, this.cells.name(row), name)", "", INDEX],
      apart,
      /rows are not/,
    ],
    ["a held row given to another key", twoKeys, [" && this.heldByAll(row) === 0", "", BOARD], apart, /rows are not/],
    [
      "an awaited row given to another key",
      twoKeys,
      ["!this.someWish(row, always, true)", "true", BOARD],
      { passages: [1, 2], ...each([1], [1, 2]) },
      /rows are not/,
    ],
    [
      "an array that takes its own row twice",
      { maxKeys: 2, requests: ["a", "b", "ac"] },
      ["!own?.has(row)", "true"],
      { passages: [3, 0] },
      /rows are not/,
    ],
    ["a release that wakes nobody", sameKey, ["this.board.wakeWishers(row);", "", TABLE], one, stuck],
    ["a release that wakes only the due", sameKey, ["this.wake(oldest);", "", BOARD], { ...one, timers: false }, stuck],
    [
      "a release that does not wake those waiting for room",
      twoKeys,
      ["this.board.wakeWishers(ROOM);", ""],
      apart,
      stuck,
    ],
    [
      "a row that is not looked at again after its bit is cleared",
      twoKeys,
      ["if (!this.isIdle(row)) return false;", "return false;"],
      apart,
      stuck,
    ],
    [
      "a waiter that listens after it has looked",
      sameKey,
      [/board.listen\(\);([\s\S]*)const wake =/, "$1 board.listen(); const wake =", TABLE],
      one,
      stuck,
    ],
    [
      "giving up that leaves a wish",
      sameKey,
      ["for (const row of last.rows ?? [ROOM]) this.dropWish(row);", "", TABLE],
      one,
      /left behind/,
    ],
    [
      "a scan that clears the flag of a row that is wished for",
      { maxKeys: 1, requests: ["a"], guard: guards.peterson },
      ["if (!isWished) ", "", BOARD],
      { passages: [1, 2] },
      stuck,
    ],
    [
      "a wish that does not flag its row",
      sameKey,
      ["if (old === NO_WISH) memory.store(this.cells.isWished(row), 1);", "", BOARD],
      one,
      stuck,
    ],
    ["recovery that wakes nobody", sameKey, ["board.wakeAll();", "", TABLE], dying, stuck],
    [
      "recovery that leaves the search's bits clear",
      twoKeys,
      ["memory.store(cells.maybeIdle(word), ALL_BITS)", ""],
      { ...apart, crashes: 1 },
      stuck,
    ],
    [
      "a request that waits for room that abandoned keys have",
      twoKeys,
      ["return NEVER_FITS;", ";"],
      { ...apart, crashes: 1 },
      stuck,
    ],
  ])("%s", async (_, table, edit, options, failure) =>
    expect(search(await keyed(table, edit), options)).toMatch(failure),
  );

  test.each([
    [
      "permits counted for one thread only",
      ["this.board.heldByAll(row) +", "this.board.heldByMe(row) +"],
      one,
      /More permits/,
    ],
    [
      "newcomers that do not defer",
      ["theirs & (countsAll ? WISHED : DUE)", "false", BOARD],
      { ...fair, ...each([1], [2]) },
      /^starvation/,
    ],
  ])("%s", async (_, edit, options, failure) => {
    expect(search(await semaphore({ limit: 2, guard: guards.peterson }, edit), options)).toMatch(failure);
  });
});
