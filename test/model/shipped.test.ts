import { expect, test } from "vitest";
import { algorithms } from "../../dist/index.js";
import { catalogue } from "../../dist/internal.js";
import { check, checkRandomly, checkSchedule, Execution, ModelError, simulate } from "../../dist/model.js";

const named = (list) => list.find(({ name }) => name === "one-bit");
const timeless = ({ seconds, ...result }) => result;

test.each(
  Object.entries({
    check: (subject) => timeless(check(subject)),
    checkRandomly: (subject) => timeless(checkRandomly(subject, { runs: 2 })),
    checkSchedule: (subject) => timeless(checkSchedule(subject, [0, 1])),
    simulate: (subject) => simulate(subject, { passages: 5 }),
    Execution: (subject) => new Execution(subject).run([0, 1]),
  }),
)("%s takes a name or an entry of algorithms, as it takes the code", (_name, run) => {
  expect(run("one-bit")).toEqual(run(named(catalogue)));
  expect(run(named(algorithms))).toEqual(run(named(catalogue)));
  expect(() => run("two-bit")).toThrow(ModelError);
  expect(() => run("two-bit")).toThrow(/Unknown algorithm "two-bit".*one-bit/);
});

test("code of one's own is never taken for the shipped algorithm of its name", () => {
  const mine = { ...named(algorithms), cells() {}, protocol: () => ({ enter() {}, exit() {} }) };
  expect(check(mine).verdict).toBe("fail");
  expect(() => check({ ...mine, protocol: undefined })).toThrow(/protocol is not a function/);
});

test("a large algorithm gets the command's limit on passages, unless it is given another", () => {
  const { name, checkedPassages } = catalogue.find((entry) => entry.checkedPassages?.(2));
  expect(check(name, { maxStates: 1 }).bounds.passages).toBe(checkedPassages(2));
  expect(check(name, { maxStates: 1, passages: Number.POSITIVE_INFINITY }).bounds.passages).toBeUndefined();
});
