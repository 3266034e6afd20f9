import { describe, expect, test } from "vitest";
import { guards, keyed, reportingDeaths, search } from "./tables.js";

const SPARES = "src/protocols/spares.ts";
const each = (...sessionsOf) => ({ sessionsOf });
const fair = { properties: ["starvation-freedom"], aborts: false };
const twice = { passages: [2, 1] };
const apart = { ...twice, ...each([1], [2]) };

const table = (maxKeys, requests, guard = guards.peterson) => ({ maxKeys, requests, guard, usesSpares: true });
const oneKey = table(2, ["a"]);
const oneRow = table(1, ["a", "B"]);
const oneBucket = table(2, ["a", "b"]);

describe("with spares, every schedule of", () => {
  test.each([
    ["one key, twice each", oneKey, { passages: 2 }],
    ["one key, alone or shared", table(2, ["a", "a1"]), twice],
    ["two keys in one bucket", oneBucket, twice],
    ["two buckets with room for one key", oneRow, twice],
    ["the same when no timer runs out", oneRow, { passages: 2, timers: false, ...each([1], [2]) }],
    ["an array against its keys", table(2, ["a", "B", "aB"]), { ...twice, ...each([1, 2], [3]) }],
    ["the real guard", table(1, ["a"], guards.lease), { ...twice, aborts: false }],
    ["a wait against a stream on its key", table(1, ["a"]), { ...fair, passages: [Infinity, 1] }],
    ["a wait for room against a stream", table(1, ["a", "B"]), { ...fair, passages: [Infinity, 1], ...each([1], [2]) }],
    ["three threads", table(2, ["a"], guards.ticket), { threads: 3, passages: 1, aborts: false, timers: false }],
  ])("%s", async (_, shape, options) => expect(search(await keyed(shape), options)).toBe("pass"));

  test.each([
    ["one key", oneKey, { ...twice, crashes: 1 }],
    ["two keys in one bucket", oneBucket, { ...twice, crashes: 1, ...each([1, 2], [1]) }],
    ["two buckets with room for one key", oneRow, { ...apart, crashes: 1 }],
    ["one key, during recovery too", table(1, ["a"]), { passages: 1, crashes: 2 }],
  ])("a death at any step: %s", async (_, shape, options) =>
    expect(search(reportingDeaths(await keyed(shape)), options)).toBe("pass"),
  );
});

describe("a mutant is caught", () => {
  const stuck = /^deadlock-freedom/;
  const wrongRow = /rows are not|Two hold/;
  test.each([
    ["a request that leaves the hook open", table(2, ["a", "a1"]), ["this.spares.close(key);", ";"], apart, wrongRow],
    [
      "a spare hung over another",
      oneKey,
      ["memory.compareAndSwap(hook, NO_ROW, row) === NO_ROW", "!(memory.exchange(hook, row) < 0)", SPARES],
      twice,
      wrongRow,
    ],
    ["a hanging spare that is not found", oneKey, ["hanging !== NO_ROW &&", "false &&"], twice, /Two hold/],
    [
      "a hanging spare that passes for any key",
      oneBucket,
      [" && this.index.hasKey(hanging, name)", ""],
      apart,
      /rows are not/,
    ],
    [
      "a spare's holder who is not counted",
      oneKey,
      [" && this.spares.userOf(row) === undefined) ||", ") ||"],
      twice,
      /Two hold/,
    ],
    ["a spare in use that counts as idle", oneRow, ["this.spares.userOf(row) === undefined && ", ""], apart, /old key/],
    [
      "a spare given to another key unrevoked",
      oneRow,
      ["this.spares.revoke(row);", ""],
      { passages: 2, ...each([1], [2]), aborts: false },
      /old key/,
    ],
    ["a row leased while it hangs", oneRow, ["this.spares.unhook(row);", ""], twice, /old key/],
    [
      "a hook reopened while its row is in use",
      oneKey,
      ["found !== CLOSED && !isIdle(found & ~CLOSED)", "false", SPARES],
      twice,
      wrongRow,
    ],
    [
      "a hook reopened while its chain is in use",
      table(2, ["a", "a1"]),
      ["(row) => !isIdle(row)", "() => false", SPARES],
      apart,
      /Two hold/,
    ],
    [
      "a spare that keeps an old session",
      table(1, ["a", "a1"]),
      [/writeName\(this.memory, this.cells.session\(row\).*/, ""],
      { passages: [1, 2], ...each([1], [2]) },
      /Two hold/,
    ],
    [
      "a caught spare whose release wakes nobody",
      oneKey,
      ["this.makeWay(row)", "this.afterLeaving(row)"],
      twice,
      stuck,
    ],
    [
      "a revoked spare whose release makes no room",
      oneRow,
      ["this.makeWay(row)", "this.board.wakeWishers(row)"],
      apart,
      stuck,
    ],
    [
      "spares leased past a wait for room",
      table(1, ["a", "B"]),
      ["this.board.isOutranked(ROOM, NO_WISH, true)", "false"],
      { ...fair, passages: [Infinity, 1], ...each([1], [2]) },
      /^starvation/,
    ],
  ])("%s", async (_, shape, edit, options, failure) =>
    expect(search(await keyed(shape, edit), options)).toMatch(failure),
  );

  test.each([
    ["recovery that forgets spares", ["spares.recover(row, cells.board.damage(row));", ";"], /left behind|deadlock/],
    ["a death on a spare that is not reported", ["reportDeath(memory, damage);", "", SPARES], /not reported/],
    [
      "a death reported before the spare was hung",
      ["memory.fold(() => this.isHanging(row))", "true", SPARES],
      /cannot be found/,
    ],
    ["recovery that leaves the hook open", ["this.close(this.index.hashOf(row));", "", SPARES], /cannot be found/],
  ])("%s", async (_, edit, failure) =>
    expect(search(reportingDeaths(await keyed(oneKey, edit)), { passages: 1, crashes: 1 })).toMatch(failure),
  );
});
