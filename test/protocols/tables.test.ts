import { describe, expect, test } from "vitest";
import { guards, keyed, search, semaphore } from "./tables.js";

const one = { passages: 1 };
const dying = { passages: 1, crashes: 1 };
const each = (...sessionsOf) => ({ sessionsOf });
const fair = { properties: ["starvation-freedom"], aborts: false };

describe("every schedule of two threads, who may give up", () => {
  test.each([
    ["one key, alone or shared, with a death", { maxKeys: 1, requests: ["a", "a1"] }, dying],
    ["two keys with room for one, with a death", { maxKeys: 1, requests: ["a", "b"] }, { ...dying, ...each([1], [2]) }],
    ["arrays in both orders", { maxKeys: 2, requests: ["ab", "ba"] }, { ...one, ...each([1], [2]) }],
    [
      "a spare that is used again",
      { maxKeys: 1, requests: ["a"], usesSpares: true, guard: guards.peterson },
      { passages: [2, 1], aborts: false },
    ],
    ["when no timer runs out", { maxKeys: 1, requests: ["a", "b"] }, { ...one, timers: false }],
  ])("%s", async (_, table, options) => expect(search(await keyed(table), options)).toBe("pass"));

  test("permits, with a death", async () => expect(search(await semaphore({ limit: 2 }), dying)).toBe("pass"));

  test("a lease of a permit that is used again", async () => {
    const table = await semaphore({ limit: 1, usesLeases: true, guard: guards.peterson });
    expect(search(table, { passages: [2, 1], aborts: false })).toBe("pass");
  });

  test("a large request is not starved by small ones", async () => {
    expect(search(await semaphore({ limit: 2, guard: guards.peterson }), { ...fair, ...each([1], [2]) })).toBe("pass");
  });
});
