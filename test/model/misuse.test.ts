import { describe, expect, test } from "vitest";
import { check, checkRandomly, Execution, ModelError, simulate } from "../../dist/model.js";
import { mutate, mutateModule } from "../support/mutate.js";
import { spinLock, toy } from "./toys.js";

let calls = 0;

const algorithms = {
  "nothing at all": [undefined, /this is undefined/],
  "an unknown kind": [{ ...spinLock, kind: "rw" }, /kind is neither/],
  "no cells": [{ ...spinLock, cells: undefined }, /cells is not a function/],
  "cells that throw": [{ ...spinLock, cells: (declare) => declare.local("x") }, /cells\(\) of toy threw/],
  "an array of no length": [
    { ...spinLock, cells: (declare) => declare.globalArray("x", Number.NaN) },
    /x needs a length, not NaN/,
  ],
  "an array that is too long": [
    { ...spinLock, cells: (declare) => declare.globalArray("x", 2 ** 40) },
    /cannot be allocated/,
  ],
  "an index out of range": [
    toy((memory, { own }, { me }) => ({ enter: () => memory.store(own(me - 1), 1) })),
    /no cell own\(-1\)/,
  ],
  "a misspelt method": [toy((memory, { a }) => ({ enter: () => memory.laod(a) })), /laod is not a function/],
  "a generator for an exit": [toy(() => ({ enter() {}, *exit() {} })), /or generators/],
  "no exit": [{ ...spinLock, protocol: () => ({ enter() {} }) }, /enter and exit/],
  "memory used outside a call": [toy((memory, { a }) => memory.load(a)), /Only enter, exit and recover/],
  "an async enter": [toy((memory, { a }) => ({ enter: async () => memory.load(a) })), /not async/],
  "a passage that is not plain": [toy(() => ({ enter: () => new Map() })), /plain data, not a Map/],
  "a coin toss": [
    toy((memory, { a, b }) => ({ enter: () => memory.store(calls++ % 3 ? a : b, 1) })),
    /not deterministic/,
  ],
  "a variable that outlives a call": [
    toy((memory, { a }) => {
      let ticket = 0;
      return {
        enter() {
          ticket = memory.load(a) + 1;
        },
        exit: () => memory.store(a, ticket),
      };
    }),
    /not deterministic/,
  ],
  "a wait on nothing": [
    toy((memory) => ({ enter: () => memory.until(() => false) })),
    /without touching shared memory/,
  ],
  "a bare spin": [
    toy((memory, { a }) => ({
      enter() {
        while (memory.load(a) === 0);
      },
    })),
    /memory\.until/,
  ],
  "a try": [
    toy((memory, { a }) => ({
      enter() {
        try {
          memory.load(a);
        } catch {}
      },
    })),
    /must not use try/,
  ],
};

describe.each(Object.entries(algorithms))("an algorithm with %s", (_name, [algorithm, message]) => {
  test.each(Object.entries({ check, checkRandomly, simulate }))("is refused by %s", (_runner, run) => {
    const attempt = () => run(algorithm, { threads: 1 });
    expect(attempt).toThrow(ModelError);
    expect(attempt).toThrow(message);
  });
});

test.each([
  [{ threads: 0 }, /threads must be/],
  [{ threads: 1.5 }, /threads must be/],
  [{ threads: 33 }, /threads must be an integer from 1 to 32/],
  [{ sessions: 0 }, /sessions must be/],
  [{ passages: 0 }, /passages must be/],
  [{ passages: [1] }, /one entry for each of the 2 threads/],
  [{ sessionsOf: [[1], [0]] }, /A session in sessionsOf/],
  [{ properties: ["speed"] }, /Unknown property speed/],
  [{ exclusive: true }, /no exclusive session/],
  [{ crashes: 1 }, /no recover/],
  [{ maxSeconds: -1 }, /maxSeconds must be/],
])("check refuses %j", (options, message) => {
  expect(() => check(spinLock, options)).toThrow(message);
});

test.each([
  [{ model: "numa" }, /dsm or cc/],
  [{ load: "heavy" }, /saturated or alone/],
  [{ idle: -1 }, /idle must be/],
  [{ costs: { local: 0, remote: 0 } }, /cannot both be 0/],
  [{ seed: 0.5 }, /seed must be/],
])("simulate refuses %j", (options, message) => {
  expect(() => simulate(spinLock, options)).toThrow(message);
});

test("a bare spin is refused with several threads too, where a search would never get deep enough", () => {
  const bare = toy((memory, { a }) => ({
    enter() {
      while (memory.compareAndSwap(a, 0, 1) !== 0);
    },
    exit: () => memory.store(a, 0),
  }));
  expect(() => check(bare, { threads: 4, reduceAfter: 1000, maxStates: 100_000 })).toThrow(/memory\.until/);
});

test("random runs refuse the property that they cannot see", () => {
  expect(() => checkRandomly(spinLock, { properties: ["starvation-freedom"] })).toThrow(/needs a search/);
});

test.each([
  [2],
  [null],
  [{ thread: 0, session: 9 }],
  [{ thread: 0, choices: ["give-up"] }],
  [{ thread: 0, choices: ["crash"] }],
  [{ thread: 0, choices: 5 }],
])("an execution refuses the move %j, and is left as it was", (move) => {
  const execution = new Execution(spinLock);
  expect(() => execution.step(move)).toThrow(ModelError);
  expect([execution.schedule, execution.read("a")]).toEqual([[], 0]);
});

test("a mutant whose text is missing, ambiguous or unused is refused", async () => {
  const file = "src/algorithms/mutex/one-bit.ts";
  await expect(mutate("one-bit", file, ["no such text", ""])).rejects.toThrow(/0 occurrences/);
  await expect(mutate("one-bit", file, ["memory", ""])).rejects.toThrow(/needs exactly one/);
  await expect(mutateModule(file, ["class ModelError", "class E", "src/model/errors.ts"])).rejects.toThrow(
    /does not import/,
  );
});
