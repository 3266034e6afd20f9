import { describe, expect, test } from "vitest";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { HELD, LEASE, SOLE, WATCHED } from "../../src/algorithms/group/lease/word.js";
import { checkRandomly, Execution } from "../../src/model/index.js";
import { mutate } from "../support/mutate.js";
import { expectCaught, expectPass, plain, X } from "./cases.js";
import {
  asynchronous,
  interrupted,
  interruptedByFriend,
  longSessions,
  PROGRESS,
  passing,
  reporting,
  reserving,
  sharing,
  withChancesLeft,
} from "./variants.js";

const two = { threads: 2, passages: [2, 1] };
const once = { threads: 2, passages: 1 };
const rivals = { sessionsOf: [[1], [2]] };

describe("every schedule of two threads", () => {
  test.each([
    ["with aborts and EXCLUSIVE", plain, { ...two, exclusive: true }],
    ["as a Mutex, for ever", plain, { sessionsOf: [[X], [X]] }],
    [
      "when no turn ever ends, so nobody may sleep on a free lock",
      plain,
      { ...two, timers: false, properties: ["deadlock-freedom"] },
    ],
    ["with a death at any step", plain, { ...two, crashes: 1, properties: PROGRESS }],
    ["with a second death, during recovery too", plain, { ...once, crashes: 2, properties: PROGRESS }],
    ["reporting deaths", reporting, { ...once, crashes: 1, properties: ["exclusion"] }],
    ["reporting deaths as an RwLock", (entry) => reporting(entry, true), { ...once, crashes: 1, properties: [] }],
    ["with sessions that can tear", longSessions, { ...two, sessionsOf: [[1, 2], [3]] }],
    ["with async waiters", asynchronous, { ...two, ...rivals, properties: PROGRESS }],
    [
      "with an async waiter that never wakes",
      withChancesLeft,
      { ...two, ...rivals, stalls: 1, properties: ["deadlock-freedom"] },
    ],
    ["with a reserved place", reserving, { ...once, properties: PROGRESS }],
    ["with a blocking call that takes an async request's place", interrupted, { ...once, properties: PROGRESS }],
    ["and leaves it a place for the same session", interruptedByFriend, { ...once, properties: PROGRESS }],
    ["with a try that passes a waiter over", passing, { ...two, ...rivals, properties: PROGRESS }],
  ])("%s", (name, variant, options) => expectPass(name, variant, options));
});

describe("a mutant is caught", () => {
  const crashing = { ...once, crashes: 1 };
  test.each([
    [
      "a claim that leaves idle leases",
      "claim",
      [/return memory.compareAndSwap\(cell, theirs.*/, "return notes;"],
      "exclusion",
      plain,
      two,
    ],
    [
      "a claim that commits blindly",
      "claim",
      ["memory.compareAndSwap(word, mine, held | sole);", "memory.store(word, held | sole) ?? mine;"],
      "exclusion",
      plain,
      once,
    ],
    [
      "a due waiter that does not revoke",
      "claim",
      ["memory.fetchAnd(cell, ~(LEASE | SOLE)) & HELD", "memory.load(cell) & HELD"],
      "exclusion",
      plain,
      two,
    ],
    [
      "a thread that does not count itself in",
      "neighbours",
      ["memory.compareAndSwap(cells.inUse, inUse, me + 1)", "inUse"],
      "exclusion",
      plain,
      once,
    ],
    ["sessions compared by key alone", "neighbours", ["=== part", "=== part || true"], "exclusion", longSessions, once],
    [
      "EXCLUSIVE that shares with itself",
      "neighbours",
      ["if (key === EXCLUSIVE_SESSION) return false;", ""],
      "exclusion",
      plain,
      { ...once, exclusive: true },
    ],
    [
      "a sweep that leaves a friend's SOLE",
      "claim",
      ["fetchAnd(this.cells.word(other), ~SOLE)", "load(0)"],
      "exclusion",
      plain,
      two,
    ],
    [
      "a sweep that does not read the session again after clearing SOLE",
      "claim",
      [/(~SOLE\)\);\s*return) this.neighbours.shares\(other, name\)/, "$1 true"],
      "exclusion",
      plain,
      two,
    ],
    [
      "a claim that keeps SOLE in company",
      "claim",
      ["(RIVAL_IS_DUE | COMPANY)", "RIVAL_IS_DUE"],
      "exclusion",
      plain,
      two,
    ],
    [
      "a claim that keeps SOLE after a friend has cleared it",
      "claim",
      ["compareAndSwap(word, found, held)", "compareAndSwap(word, found, held | sole)"],
      "exclusion",
      plain,
      two,
    ],
    ["a change of session without SOLE", "lease", ["idle === (LEASE | SOLE)", "true"], "exclusion", plain, two],
    [
      "a passed waiter that keeps an unchecked lease",
      "queue",
      ["memory.fetchAnd(word, ~LEASE);", ""],
      "exclusion",
      asynchronous,
      { ...two, ...rivals },
    ],
    [
      "a waiter that cannot give up between two tries",
      "queue",
      ["next === AGAIN && memory.abortRequested()", "false"],
      "bounded-abort",
      plain,
      { sessionsOf: [[X], [X]] },
    ],
    ["a missing notify", "neighbours", ["memory.notify(cell);", ";"], "deadlock-freedom", plain, once],
    [
      "a sleeper that does not mark the holder",
      "queue",
      ["memory.fetchOr(cells.word(other), WATCHED)", "memory.load(cells.word(other))"],
      "deadlock-freedom",
      plain,
      once,
    ],
    ["giving up without waking", "lease", ["if (was & WATCHED)", "if (false)"], "deadlock-freedom", plain, two],
    [
      "newcomers that ignore a due waiter",
      "neighbours",
      ["return (theirs & DUE) !== 0;", "return false;"],
      "starvation-freedom",
      plain,
      rivals,
    ],
    [
      "a sleeper that does not check whom it marked",
      "queue",
      ["return !neighbours.shares(holder, name);", "return true;"],
      "concurrent-entering",
      plain,
      two,
    ],
    [
      "a waiter that never passes over a stalled one",
      "neighbours",
      ["theirs | LAPSED", "theirs"],
      "deadlock-freedom",
      withChancesLeft,
      { ...two, ...rivals, stalls: 1 },
    ],
    ["recovery that wakes nobody", "lease", ["this.neighbours.wakeAll();", ""], "deadlock-freedom", plain, crashing],
    [
      "recovery that trusts the dead thread's marks",
      "lease",
      [
        /memory.store\(this.word, 0\);([\s\S]*)neighbours.wakeAll\(\);/,
        "if (memory.fetchAnd(this.word, 0) & WATCHED) this.neighbours.wakeAll();",
      ],
      "deadlock-freedom",
      plain,
      crashing,
    ],
    [
      "recovery that leaves leases",
      "lease",
      [/(for damage.\s*)neighbours.revokeAll\(\);/, "$1"],
      "invariant",
      reporting,
      { ...two, crashes: 1 },
    ],
    [
      "recovery that blames a reader",
      "lease",
      ["!== READING_SESSION", "!== -7"],
      "invariant",
      (entry) => reporting(entry, true),
      crashing,
    ],
  ])("%s", (_, file, edit, property, variant, options) => expectCaught(file, edit, property, variant, options));
});

test("a holder waiting to share is woken when the rival gives up", () => {
  const run = new Execution(sharing(lease), { ...rivals, threads: 2 });
  const stepUntil = (thread, isDone, choose = () => false) => {
    for (let steps = 0; !isDone(run.thread(thread)); steps++) {
      expect(steps).toBeLessThan(100);
      const moves = run.moves(thread);
      run.step(moves.find(choose) ?? moves[0]);
    }
  };
  const choosing = (choice) => (move) => move.choices?.includes(choice);
  stepUntil(0, () => run.read("word[0]") === (LEASE | HELD | SOLE));
  stepUntil(1, () => run.read("word[0]") === (HELD | WATCHED), choosing("end-turn"));
  stepUntil(0, ({ asleep }) => asleep);
  stepUntil(1, ({ phase }) => phase === "idle", choosing("give-up"));
  stepUntil(0, ({ phase }) => phase === "critical");
  expect(run.holders()).toEqual([0]);
});

test("random schedules of five threads, with long stalls and deaths", () => {
  const options = {
    threads: 5,
    sessions: 3,
    passages: 3,
    exclusive: true,
    crashes: 2,
    counterLimit: 1000,
    seed: 1,
    runs: 30,
  };
  const { failure } = checkRandomly(asynchronous(lease), { ...options, properties: ["exclusion", "deadlock-freedom"] });
  expect(failure).toBeUndefined();
});

describe("tickets too far apart to compare", () => {
  const options = {
    threads: 4,
    sessions: 3,
    counterLimit: 4,
    seed: 1,
    runs: 60,
    properties: ["exclusion", "deadlock-freedom"],
  };

  test("keep nobody out for ever", () => {
    expect(checkRandomly(lease, options).failure).toBeUndefined();
  });

  test("would, if neither claim yielded", async () => {
    const mutant = await mutate("lease", "src/algorithms/group/lease/claim.ts", ["return YIELDED;", ";"]);
    expect(checkRandomly(mutant, options).failure?.property).toBe("deadlock-freedom");
  });
});

test("a passage within the session makes no remote reference", () => {
  const run = new Execution(lease, { threads: 3, sessions: 1 });
  for (let round = 0; round < 3; round++) {
    for (const phase of ["critical", "idle"]) for (const thread of [0, 1, 2]) run.runUntil(thread, phase);
  }
  const costs = run.passages.map(({ dsm }) => dsm);
  expect(Math.min(...costs.slice(0, 3))).toBeGreaterThan(0);
  expect(costs.slice(3)).toEqual([0, 0, 0, 0, 0, 0]);
});
