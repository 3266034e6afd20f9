import { describe, expect, test } from "vitest";
import { check } from "../../../dist/model.js";
import { tagIn } from "../../../src/algorithms/group/sessions.js";
import { groupFaults } from "../../../src/algorithms/printed/group-faults.js";
import { cast, mutants, search, stubbornMutants } from "./mutants.js";
import { OVER_THE_QUEUE, overAtomicQueue, shipped } from "./variants.js";

function expectPass(algorithm, options) {
  const { failure, verdict, states } = check(algorithm, { maxMegabytes: 4096, ...options });
  expect(failure?.message).toBeUndefined();
  expect(verdict, `after ${states} states`).toBe("pass");
}

// The conformance suite has these locks as shipped. Here the atomic queue buys a third thread, or endless passages.
describe.each(OVER_THE_QUEUE)("%s over the atomic queue, with aborts", (name) => {
  const sessions = name === "dh-tournament" ? 3 : 2;

  test("2 threads, unlimited passages", async () => {
    expectPass(await overAtomicQueue(name), { threads: 2, sessions });
  });

  test("3 threads, 1 passage each", async () => {
    expectPass(await overAtomicQueue(name), { threads: 3, sessions, passages: 1 });
  });

  test("3 threads in fixed sessions, one of which comes back", async () => {
    const lock = await overAtomicQueue(name);
    expectPass(lock, cast([1, 1, sessions], [2, 1, 1], { aborts: true }));
    expectPass(lock, cast([1, 1, sessions], [1, 1, 2], { aborts: true }));
  });
});

test("the atomic queue has the guarantees of the lock that it stands in for", async () => {
  expectPass(await overAtomicQueue("abortable-fcfs"), { threads: 3 });
});

describe.each(mutants.concat(stubbornMutants).map((each) => [each.name, each.change, each]))(
  "%s %s",
  (_, __, mutant) => {
    test("passes at the same bounds without the change", async () => {
      expect((await search(mutant)).verdict).toBe("pass");
    });
  },
);

test.each(stubbornMutants)("$name $change is caught", async (mutant) => {
  expect((await search(mutant, mutant.edits)).failure?.property).toBe(mutant.breaks);
});

test("the tournament with enough leaves passes where the printed one fails", () => {
  expectPass(shipped("dh-tournament"), groupFaults.find(({ algorithm }) => algorithm === "dh-tournament").bounds);
});

test("bakery-gme-bounded's numbers never pass N + 1 with 3 threads", () => {
  expectPass(shipped("bakery-gme-bounded"), {
    threads: 3,
    properties: ["exclusion"],
    invariant: (view) => [0, 1, 2].every((thread) => tagIn(view.read(`ticket[${thread}]`)) >> 2 <= 4),
  });
});

describe("counters, with unlimited passages", () => {
  test.each(["bakery-gme-faa", "bakery-gme", "takamura-igarashi"])("%s keeps its guarantees at its limit", (name) => {
    expect(check(shipped(name))).toMatchObject({ verdict: "pass", exhausted: true });
  });

  test("the shared counter stays within its limit", () => {
    const counterLimit = 12;
    const below = (bound) =>
      check(shipped("bakery-gme-faa"), {
        counterLimit,
        sessions: 1,
        properties: [],
        invariant: (view) => view.read("counter") <= bound,
      }).verdict;
    expect(below(counterLimit)).toBe("pass");
    expect(below(9)).toBe("fail");
  });

  test("dh-fair's passage numbers never pass N", async () => {
    const lock = await overAtomicQueue("dh-fair");
    const below = (bound) =>
      check(lock, { sessions: 1, properties: [], invariant: (view) => tagIn(view.read("status[0]")) <= bound }).verdict;
    expect(below(2)).toBe("pass");
    expect(below(1)).toBe("fail");
  });

  test("bakery-gme-bounded's numbers never pass N + 1", () => {
    const below = (bound) =>
      check(shipped("bakery-gme-bounded"), { invariant: (view) => tagIn(view.read("ticket[0]")) >> 2 <= bound })
        .verdict;
    expect(below(3)).toBe("pass");
    expect(below(2)).toBe("fail");
  });
});
