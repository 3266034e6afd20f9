import { describe, expect, test } from "vitest";
import { check, Execution, simulate } from "../../dist/model.js";
import { mutate } from "../support/mutate.js";
import { shipped } from "./group/variants.js";

const EXCLUSION = "exclusion";
const DEADLOCK = "deadlock-freedom";
const STARVATION = "starvation-freedom";
const COUNTER = "src/algorithms/parts/wrapping-counter.ts";
const MCS_LOCK = "memory.store(lockedOf(me), 1);";
const MCS_LINK = "memory.store(nextOf(predecessor), me);";
const MY_LEVEL = "memory.store(levelOf(me), level);";
const VICTIM = "memory.store(victimAt(level), me);";

// The conformance suite shows that the sound locks pass with two and three threads.
test.each([
  [
    "ttas",
    "a plain write for the exchange",
    EXCLUSION,
    2,
    ["memory.exchange(locked, 1) === 0", "!memory.store(locked, 1)"],
  ],
  ["ticket", "a counter wound back too far", DEADLOCK, 2, ["(counter, -modulus)", "(counter, -modulus - 1)", COUNTER]],
  ["ticket", "too few numbers", EXCLUSION, 3, ["nextTicket, threads)", "nextTicket, threads - 1)"]],
  ["anderson", "a flag left up", EXCLUSION, 2, ["memory.store(flagAt(place), MUST_WAIT);", ""]],
  ["mcs", "the link before the flag", DEADLOCK, 2, [MCS_LOCK, ""], [MCS_LINK, MCS_LINK + MCS_LOCK]],
  [
    "mcs",
    "no wait for a successor's link",
    DEADLOCK,
    2,
    ["memory.until(() => memory.load(nextOf(me)) !== NOBODY);", "return;"],
  ],
  ["clh", "a node used again at once", DEADLOCK, 2, ["memory.store(nodeOf(me), predecessor);", ""]],
  ["peterson", "its two writes swapped", EXCLUSION, 2, [MY_LEVEL, ""], [VICTIM, VICTIM + MY_LEVEL]],
  ["peterson", "one level for three threads", EXCLUSION, 3, ["level < threads;", "level < 2;"]],
  ["dekker", "no stepping back", DEADLOCK, 2, [/memory.store\(wantsAt\(node, side\), 0\);(?=\s+memory.until)/, ""]],
  ["dekker", "a turn that is kept", STARVATION, 2, ["turnAt(node), 1 - side", "turnAt(node), side"]],
  ["dekker", "an exit that starts at the leaf", EXCLUSION, 3, ["} of down)", "} of up)"]],
  ["lamport-fast", "no wait after a clash", EXCLUSION, 2, ["memory.load(tryingOf(other)) === 0", "true"]],
  ["szymanski", "no wait in the exit", DEADLOCK, 2, ["waitForEach(higher, [IDLE, OUTSIDE, SHUT_IN]);", ""]],
  ["szymanski", "no wait at the door", EXCLUSION, 2, ["waitForEach(others, [IDLE, OUTSIDE, WAITING]);", ""]],
  [
    "rooms",
    "a plain write to open a room",
    EXCLUSION,
    2,
    ["memory.compareAndSwap(active, NONE, room) === NONE", "!memory.store(active, room)"],
  ],
  ["rooms", "a scan that starts at its own room", STARVATION, 3, ["(room + step) %", "(room + step - 1) %"]],
  ["rooms", "too few numbers", DEADLOCK, 2, ["modulus = 2 * threads", "modulus = threads"]],
])("%s with %s breaks %s", async (name, _change, property, threads, ...edits) => {
  const mutant = await mutate(name, `src/algorithms/${shipped(name).kind}/${name}.ts`, ...edits);
  const sessionsOf = name === "rooms" && threads === 3 ? [[1], [1], [2]] : undefined;
  expect(check(mutant, { threads, sessionsOf, properties: [property], reduceAfter: Infinity }).failure?.property).toBe(
    property,
  );
});

test.each([
  ["ticket", "nextTicket", 6],
  ["anderson", "nextPlace", 6],
])("the counter of %s stays below 2N for ever", (name, counter, limit) => {
  const invariant = (view) => view.read(counter) >= 0 && view.read(counter) < limit;
  expect(check(shipped(name), { threads: 3, invariant }).verdict).toBe("pass");
});

test("with two threads, peterson serves in order of arrival", () => {
  expect(check(shipped("peterson"), { threads: 2, properties: ["fcfs", "bounded-overtaking"] }).verdict).toBe("pass");
});

test.each([1, 2, 1024])("alone among %i threads, lamport-fast makes five writes and two reads", (threads) => {
  const execution = new Execution(shipped("lamport-fast"), { threads });
  const operations = [];
  do operations.push(execution.step(0).access.operation);
  while (execution.thread(0).phase !== "idle");
  expect(operations).toEqual(["store", "store", "load", "store", "load", "store", "store"]);
});

describe("under load, with long holds", () => {
  const loaded = (name, model) =>
    [4, 64].map((threads) => simulate(shipped(name), { threads, model, critical: 100, passages: 100 }));

  test.each([
    ["mcs", "dsm", 4],
    ["mcs", "cc", 9],
    ["clh", "cc", 7],
    ["anderson", "cc", 6],
  ])("%s under %s costs at most %i, whatever the threads", (name, model, most) => {
    for (const { max, unbounded } of loaded(name, model)) {
      expect(unbounded).toBe(false);
      expect(max).toBeLessThanOrEqual(most);
    }
  });

  test.each(["clh", "anderson", "ticket"])("%s spins remotely under dsm", (name) => {
    expect(loaded(name, "dsm").map(({ unbounded }) => unbounded)).toEqual([true, true]);
  });

  test("every release of ticket costs every waiter a reference", () => {
    const [few, many] = loaded("ticket", "cc");
    expect(many.mean - few.mean).toBeCloseTo(60, -1);
  });
});

test("rooms lets in together those that waited for a room, and keeps a latecomer for the next opening", () => {
  const execution = new Execution(shipped("rooms"), { threads: 4, sessionsOf: [[1], [2], [2], [2]] });
  execution.runUntil(0, "critical");
  for (const thread of [1, 2]) expect(execution.runUntil(thread, "critical")).toBe(false);
  execution.runUntil(0, "idle");
  expect([1, 2, 3].map((thread) => execution.runUntil(thread, "critical"))).toEqual([true, true, false]);
  for (const thread of [1, 2]) execution.runUntil(thread, "idle");
  expect(execution.runUntil(3, "critical")).toBe(true);
});
