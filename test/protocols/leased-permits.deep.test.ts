import { describe, expect, test } from "vitest";
import { guards, reportingLostPermit, search, semaphore } from "./tables.js";

const each = (...sessionsOf) => ({ sessionsOf });
const twice = { passages: [2, 1] };
const smallAgainstLarge = { properties: ["starvation-freedom"], aborts: false, ...each([1], [2]) };
const three = { threads: 3, passages: 1, aborts: false, timers: false };

const table = (limit, guard = guards.peterson) => ({ limit, guard, usesLeases: true });

describe("with leased permits, every schedule of", () => {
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
  const counted = "leasedIn(lease) || busyIn(lease)";
  test.each([
    ["an idle lease that is not counted", table(1), [counted, "busyIn(lease)"], twice, tooMany],
    ["a revoked lease that is not counted", table(1), [counted, "leasedIn(lease)"], twice, tooMany],
    ["a lease given without room", table(1), [" || !this.fits(PERMITS, permits)", ""], twice, tooMany],
    ["a lease given without the guard", table(1), ["!isGuarded || ", ""], twice, tooMany],
    ["a lease that covers any request", table(2), ["busy <= leasedIn(mine)", "leasedIn(mine)"], twice, tooMany],
    [
      "a lease used after it was revoked",
      table(1),
      [/memory.compareAndSwap\(lease.*/, "memory.fetchAdd(lease, permits) >= 0;"],
      twice,
      tooMany,
    ],
    ["leases that are never revoked", table(1), ["this.revokeLeases()", "false"], twice, stuck],
    ["a revocation that counts as a return", table(1), [" && memory.fold(hasRoom))", ")"], twice, tooMany],
    ["a revocation that takes permits in use", table(1), ["(slot), MOST_LEASED)", "(slot), 0)"], twice, tooMany],
    ["a revoked lease whose release wakes nobody", table(1), ["this.makeWay(PERMITS)", ";"], twice, stuck],
    [
      "a lease given past a waiter",
      table(2),
      ["this.board.mayBeWished(PERMITS) || ", ""],
      smallAgainstLarge,
      /^starvation/,
    ],
  ])("%s", async (_, shape, edit, options, failure) =>
    expect(search(await semaphore(shape, edit), options)).toMatch(failure),
  );

  const wasBusy = "busyIn(memory.load(lease)) > 0";
  test.each([
    ["recovery that forgets the lease", ["memory.store(lease, 0);", ""], /left behind|deadlock/],
    ["a death on a lease that is not reported", [wasBusy, "false"], /not reported/],
    [
      "permits that return before the death is reported",
      [wasBusy, "busyIn(memory.exchange(lease, 0))"],
      /not reported/,
    ],
  ])("%s", async (_, edit, failure) =>
    expect(search(reportingLostPermit(await semaphore(table(1), edit)), { passages: 1, crashes: 1 })).toMatch(failure),
  );
});
