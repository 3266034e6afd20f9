import { describe, expect, test } from "vitest";
import { isRepair } from "../../src/playground/challenges/challenge.js";
import { challenges } from "../../src/playground/challenges/index.js";
import * as locks from "../../src/playground/challenges/locks.js";
import { parseLink } from "../../src/playground/link.js";
import { ask, open } from "./jobs.js";

async function play(id, steps) {
  const { picture, misfit } = await open(`#challenge=${id}&steps=${steps}`);
  expect(misfit).toBeUndefined();
  return picture;
}

/** What the checker holds against a repair, or "wins". */
async function judge(id, code) {
  const { result, objection } = await ask("judge", { ...parseLink(`#challenge=${id}`).setup, code });
  return objection ?? result.failure?.property ?? result.stoppedBy ?? "wins";
}

function edited(code, ...edits) {
  return edits.reduce((text, [find, replacement]) => {
    expect(text).toContain(find);
    return text.replace(find, replacement);
  }, code);
}

test("the page opens on a broken lock of a few lines", async () => {
  const { setup } = await open("");
  expect(setup.challenge).toBe(challenges[0].id);
  expect(setup.code.trim().split("\n").length).toBeLessThanOrEqual(15);
  expect(challenges[0].task).toBe("Get both threads inside.");
});

describe.each(challenges.filter((each) => !isRepair(each)))("$id", ({ id, solution, breaks }) => {
  test("is won by its solution", async () => {
    expect((await play(id, solution)).won).toBe(true);
  });

  test("is not won a step earlier, by a thread alone, or by a link that says so", async () => {
    const wrong = [solution.replace(/\.[^.]+$/, ""), "0.".repeat(30).slice(0, -1), `0&shows=${breaks}&loop=0`];
    for (const steps of wrong) expect((await open(`#challenge=${id}&steps=${steps}`)).picture.won, steps).toBe(false);
  });
});

test.each([
  ["two-flags", "0.0.1.1.1", "a thread waits for one that is inside"],
  ["two-flags", "0.1.0.0.0", "the other thread might yet move"],
  ["starvation", "0.1.1.1", "the holder never gets a step"],
  ["starvation", "0.1.0.0", "the waiter never tries again"],
  ["starvation", "0.1.0.1.0.1.0.1.0", "the threads take turns"],
  ["lost-wake-up", "0.1.1", "the sleeper's waker is still inside"],
  ["lost-wake-up", "0.1.1.0.0", "the sleeper was woken"],
  ["room", "0s1.1s1.0.0.1.1", "both are of one session"],
  ["store-buffer", "0.0f.0.0f.0.1.1f.1.1f.1.1.1.1", "every store is flushed at once"],
])("%s is not won by %s, where %s", async (id, steps) => {
  expect((await play(id, steps)).won).toBe(false);
});

test("under store buffers, making only the first store of Peterson's lock an exchange is not enough", async () => {
  const code = edited(locks.peterson, ["store(wants(me), 1)", "exchange(wants(me), 1)"]);
  const { failure } = await ask("search", { ...parseLink("#challenge=store-buffer").setup, code }, {});
  expect(failure.property).toBe("exclusion");
});

test("a loop in which a thread rests gets a word of advice", async () => {
  expect((await play("two-flags", "0.1.0")).nudge).toContain("T1 has had no step");
});

test.each([
  ["two-flags", "1.0.1.1.1.0"],
  ["starvation", "1.0.0.1.1.0"],
  ["store-buffer", "0.0.1.1.0.1f.1f.1"],
])("%s is also won by %s", async (id, steps) => {
  expect((await play(id, steps)).won).toBe(true);
});

test.each(challenges.filter(isRepair))(
  "$id is won by its solution, and not by its own code",
  async ({ id, solution, settings, keeps }) => {
    expect(await judge(id, solution)).toBe("wins");
    expect(keeps).toContain(await judge(id, settings.code));
  },
);

const { spinLock, peterson, ticketLock, packedRoom, doorbell } = locks;
const TAKE = "memory.repeat(() => memory.compareAndSwap(taken, 0, 1) === 0);";
const refuses = `import { EXHAUSTED } from "group-mutex/model";\n${edited(spinLock, [TAKE, "memory.load(taken); return EXHAUSTED;"])}`;

test.each([
  ["repair-look-then-take", "lets nobody in", edited(spinLock, ["0, 1) === 0", "0, 1) === 2"]), "deadlock-freedom"],
  ["repair-look-then-take", "refuses everybody", refuses, "refuses some requests"],
  ["repair-look-then-take", "claims less", edited(locks.lookThenTake, ["kind:", "guarantees: [], kind:"]), "exclusion"],
  ["repair-wake-up", "only spins", spinLock, "no waiter ever sleeps"],
  ["repair-wake-up", "sleeps with a timeout", edited(doorbell, ["Infinity", "10"]), "deadlock-freedom"],
  ["repair-two-flags", "names the wrong thread", edited(peterson, ["!== me", "=== me"]), "exclusion"],
  ["fair-room", "is a mutex", edited(ticketLock, ['"mutex"', '"group"']), "never inside together"],
  ["fair-room", "has one session", edited(packedRoom, ["kind:", "maxSessions: 1, kind:"]), "starvation-freedom"],
])("%s is not won by a lock that %s", async (id, _, code, reason) => {
  expect(await judge(id, code)).toContain(reason);
});

test("a repair must keep the lock's kind, and its accesses where the challenge says so", async () => {
  await expect(judge("repair-look-then-take", packedRoom)).rejects.toThrow('kind is "mutex"');
  await expect(judge("repair-two-flags", ticketLock)).rejects.toMatchObject({
    message: expect.stringContaining("only load and store, not fetchAdd"),
    line: 11,
  });
});
