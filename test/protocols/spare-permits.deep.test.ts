import { describe, expect, test } from "vitest";
import { guards, reportingLostPermit, search, semaphore } from "./tables.js";

const SPARE_WORD = "src/protocols/spare-word.ts";
const each = (...sessionsOf) => ({ sessionsOf });
const twice = { passages: [2, 1] };
const smallAgainstLarge = { properties: ["starvation-freedom"], aborts: false, ...each([1], [2]) };
const three = { threads: 3, passages: 1, aborts: false, timers: false };

const table = (limit, guard = guards.peterson) => ({ limit, guard, usesSpares: true });

describe("with spare permits, every schedule of", () => {
  test.each([
    ["one permit, for ever", table(1), {}],
    ["two permits, for ever", table(2), {}],
    ["the same when no timer runs out", table(2), { timers: false }],
    ["a large request against a stream of small ones", table(2), smallAgainstLarge],
    ["two streams that want one permit", table(1), { properties: ["starvation-freedom"], aborts: false }],
    ["the real guard", table(1, guards.lease), { ...twice, aborts: false }],
    ["three threads and one permit", table(1, guards.ticket), three],
    [
      "three threads and two permits",
      table(2, guards.ticket),
      { ...three, passages: [2, 1, 1], ...each([1], [2], [1]) },
    ],
    ["two permits, with a death at any step", table(2), { ...twice, crashes: 1 }],
  ])("%s", async (_, shape, options) => expect(search(await semaphore(shape), options)).toBe("pass"));

  test("one permit, with a death at any step, during recovery too", async () => {
    expect(search(reportingLostPermit(await semaphore(table(1))), { ...twice, crashes: 2 })).toBe("pass");
  });
});

describe("a mutant is caught", () => {
  const stuck = /^deadlock-freedom/;
  const tooMany = /More permits/;
  test.each([
    ["spares that are not counted", table(1), [" + this.countSpares(isKept)", ""], twice, tooMany],
    [
      "an idle spare that is not counted",
      table(1),
      ["memory.load(spare) !== 0;", "memory.load(spare) > 1;"],
      twice,
      tooMany,
    ],
    ["a spare leased without room", table(1), [" || !this.fits(PERMITS, 1)", ""], twice, tooMany],
    ["spares that are never revoked", table(1), ["countSpares(revoke)", "countSpares(isKept)"], twice, stuck],
    ["a revocation that counts as a return", table(1), [" && memory.fold(hasRoom))", ")"], twice, tooMany],
    ["a revocation that takes a spare in use", table(1), ["cell, ~LEASED", "cell, 0", SPARE_WORD], twice, tooMany],
    ["a revoked spare whose release wakes nobody", table(1), ["this.makeWay(PERMITS)", ";"], twice, stuck],
    [
      "a spare leased past a waiter",
      table(2),
      ["this.board.mayBeWished(PERMITS) || ", ""],
      smallAgainstLarge,
      /^starvation/,
    ],
  ])("%s", async (_, shape, edit, options, failure) =>
    expect(search(await semaphore(shape, edit), options)).toMatch(failure),
  );

  test.each([
    ["recovery that forgets the spare", ["memory.store(spare, 0);", ""], /left behind|deadlock/],
    ["a death on a spare that is not reported", ["memory.load(spare) & BUSY)", "false)"], /not reported/],
    [
      "a spare that returns before the death is reported",
      ["memory.load(spare) & BUSY)", "memory.exchange(spare, 0) & BUSY)"],
      /not reported/,
    ],
  ])("%s", async (_, edit, failure) =>
    expect(search(reportingLostPermit(await semaphore(table(1), edit)), { passages: 1, crashes: 1 })).toMatch(failure),
  );
});
