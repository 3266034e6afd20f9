import fc from "fast-check";
import { expect } from "vitest";
import { ABORTED, check } from "../../dist/model.js";
import { replay, toy } from "./toys.js";

export const PLAIN = { reduceAfter: Number.POSITIVE_INFINITY };

/** Checks with every reduction and with none, and returns both results once they are seen to agree. */
export function compare(algorithm, options) {
  const plain = check(algorithm, { ...options, ...PLAIN });
  const reduced = check(algorithm, { ...options, reduceAfter: 0 });
  expect(plain.verdict).not.toBe("incomplete");
  expect([reduced.verdict, reduced.failure?.property]).toEqual([plain.verdict, plain.failure?.property]);
  if (reduced.failure) replay(algorithm, reduced);
  return { plain, reduced };
}

const instruction = fc.record({
  kind: fc.constantFrom("store", "own", "wait", "abortable", "swap", "skip", "sleep", "notify", "doorway"),
  cell: fc.constantFrom("a", "b", "c"),
  value: fc.integer({ min: 0, max: 2 }),
});
const instructions = (maxLength) => fc.array(instruction, { maxLength, size: "max" });

/** Small locks that make no sense, and so fail every property now and then. */
export const randomLocks = fc
  .array(fc.record({ enter: instructions(4), exit: instructions(2) }), { minLength: 2, maxLength: 3 })
  .map((programs) => {
    const lock = toy((memory, cells, { me }) => {
      const run = (program) => {
        for (const { kind, cell: name, value } of program) {
          const cell = cells[name];
          if (kind === "store") memory.store(cell, value);
          else if (kind === "own") memory.store(cells.own(me), memory.load(cells.own(me)) ^ 1);
          else if (kind === "wait") memory.until(() => memory.load(cell) !== value || memory.load(cells.own(0)) === 1);
          else if (kind === "swap") memory.compareAndSwap(cell, value, (value + 1) % 3);
          else if (kind === "sleep") memory.sleep(cell, value, Number.POSITIVE_INFINITY, false);
          else if (kind === "notify") memory.notify(cell);
          else if (kind === "doorway") memory.passDoorway();
          else if (kind === "skip" && memory.load(cell) === value) break;
          else if (kind === "abortable" && !memory.untilOrAbort(() => memory.load(cell) !== value)) return ABORTED;
        }
      };
      return {
        enter() {
          memory.passDoorway();
          return run(programs[me].enter);
        },
        exit: () => run(programs[me].exit),
        recover: () => memory.store(cells.a, 0),
      };
    });
    return { programs, lock: { ...lock, kind: "group", abortable: true, symmetricSessions: true } };
  });
