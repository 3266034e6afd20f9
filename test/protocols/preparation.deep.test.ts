import { expect, test } from "vitest";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { check } from "../../src/model/index.js";
import * as shipped from "../../src/protocols/preparation.js";
import { atomicLock, preparing, usesItsOwnSession } from "./preparation.js";

test.each([
  ["two threads for ever, with two deaths", atomicLock, { threads: 2, crashes: 2, exclusive: true }],
  ["three threads, with a death", atomicLock, { threads: 3, passages: [2, 1, 1], crashes: 1 }],
  ["two threads under lease, with a death", lease, { threads: 2, passages: [2, 1], crashes: 1 }],
])("%s", (_, lock, bounds) => {
  const options = { properties: ["exclusion", "deadlock-freedom"], invariant: usesItsOwnSession, maxMegabytes: 8000 };
  const { verdict, failure } = check(preparing(shipped, lock), { ...options, ...bounds });
  expect({ verdict, failure: failure?.message }).toEqual({ verdict: "pass", failure: undefined });
});
