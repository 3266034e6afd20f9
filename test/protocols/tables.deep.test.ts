import { expect, test } from "vitest";
import { guards, keyed, search, semaphore } from "./tables.js";

const each = (...sessionsOf) => ({ sessionsOf });
const fair = { properties: ["starvation-freedom"], aborts: false };
const three = { threads: 3, passages: 1 };

test.each([
  [
    "rows that change hands, with a death",
    { maxKeys: 2, requests: ["a", "b", "c"] },
    { passages: [2, 1], crashes: 1, ...each([2, 3], [1]) },
  ],
  [
    "arrays in both orders, with a death",
    { maxKeys: 2, requests: ["ab", "ba"] },
    { passages: 1, crashes: 1, ...each([1], [2]) },
  ],
  ["a second death, during recovery too", { maxKeys: 1, requests: ["a", "b"] }, { passages: 1, crashes: 2 }],
  ["under the real guard", { maxKeys: 1, requests: ["a"], guard: guards.lease }, { passages: 1, crashes: 1 }],
  [
    "an array against a stream on one of its keys",
    { maxKeys: 2, requests: ["ab", "a"], guard: guards.peterson },
    { ...fair, ...each([1], [2]) },
  ],
  [
    "a wait for room against a stream on another key",
    { maxKeys: 1, requests: ["a", "b"], guard: guards.peterson },
    { ...fair, ...each([1], [2]) },
  ],
  [
    "three threads on one key",
    { maxKeys: 1, requests: ["a", "a1"], guard: guards.ticket },
    { ...three, aborts: false, ...each([1], [2], [2]) },
  ],
])("keys: %s", async (_, table, options) => expect(search(await keyed(table), options)).toBe("pass"));

test.each([
  ["two threads for ever", { limit: 2, guard: guards.peterson }, {}],
  ["two threads, with two deaths", { limit: 2, guard: guards.peterson }, { passages: [2, 1], crashes: 2 }],
  ["two threads for ever, of which one defers to all", { limit: 2, guard: guards.peterson, defersToAll: true }, {}],
  ["three threads, when no timer runs out", { limit: 1 }, { ...three, timers: false }],
  ["three threads", { limit: 2, guard: guards.ticket }, { ...three, aborts: false, ...each([1], [2], [1]) }],
])("permits: %s", async (_, table, options) => expect(search(await semaphore(table), options)).toBe("pass"));

test("a row that joins a chain before it has left the last is caught", async () => {
  const edit = ["this.index.unlink(row);", ""];
  const table = await keyed({ maxKeys: 1, requests: ["a", "b"] }, edit);
  expect(() => search(table, { passages: [3, 0] })).toThrow(/accesses/);
});

test("the end of a wish that does not wake the next waiter is caught", async () => {
  const edit = ["old !== NO_WISH && wish !== (old | DUE)", "old & DUE", "src/protocols/board.ts"];
  expect(search(await semaphore({ limit: 1 }, edit), { ...three, timers: false })).toMatch(/^deadlock-freedom/);
});
