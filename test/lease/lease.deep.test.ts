import { describe, test } from "vitest";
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
  withChancesLeft,
} from "./variants.js";

const SAFE_AND_LIVE = ["exclusion", "deadlock-freedom"];

describe("every schedule of two threads, with unlimited passages", () => {
  test.each([
    ["with aborts and EXCLUSIVE", plain, { exclusive: true }],
    ["when no turn ever ends", plain, { timers: false, properties: SAFE_AND_LIVE }],
    ["with a death at any step", plain, { crashes: 1, properties: PROGRESS }],
    ["reporting deaths", reporting, { crashes: 1, properties: ["exclusion"] }],
    ["with sessions that can tear", longSessions, { sessionsOf: [[1, 2], [3]] }],
    ["with async waiters", asynchronous, { properties: PROGRESS }],
    ["with an async waiter that never wakes", withChancesLeft, { stalls: 1, properties: SAFE_AND_LIVE }],
    ["with a reserved place", reserving, { properties: PROGRESS }],
    ["with a reserved place each", (entry) => reserving(entry, true), { properties: PROGRESS }],
    ["with a blocking call that takes an async request's place", interrupted, { properties: PROGRESS }],
    ["and leaves it a place for the same session", interruptedByFriend, { properties: PROGRESS }],
    ["with a try that passes a waiter over", passing, { properties: PROGRESS }],
  ])("%s", (name, variant, options) => expectPass(name, variant, { threads: 2, ...options }));
});

const three = (...sessions) => ({ threads: 3, passages: 1, sessionsOf: sessions.map((session) => [session]) });

describe("every schedule of three threads, with one passage each", () => {
  test.each([
    ["in two sessions", plain, { threads: 3, passages: 1 }],
    ["in three sessions", plain, three(1, 2, 3)],
    ["as a Mutex", plain, three(X, X, X)],
    ["as an RwLock", plain, three(1, X, 1)],
    ["as a Mutex, with a death at any step", plain, { ...three(X, X, X), crashes: 1, properties: SAFE_AND_LIVE }],
    [
      "in two sessions, with a death at any step",
      plain,
      { ...three(1, 2, 1), crashes: 1, aborts: false, properties: SAFE_AND_LIVE },
    ],
  ])("%s", (name, variant, options) => expectPass(name, variant, options));
});

describe("a mutant that needs three threads is caught", () => {
  test.each([
    [
      "a call that wakes nobody",
      "neighbours",
      [/(CALLED \| due\)\);\s*)this.wake\(other\);/, "$1"],
      "deadlock-freedom",
      three(1, 2, 1),
    ],
    [
      "a sleeper that misses an early call",
      "queue",
      ["^ mine) & CALLED", "^ mine) & 0"],
      "deadlock-freedom",
      three(1, 2, 1),
    ],
  ])("%s", (_, file, edit, property, options) => expectCaught(file, edit, property, plain, options));
});
