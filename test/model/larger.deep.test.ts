import { expect, test } from "vitest";
import { check } from "../../dist/model.js";
import clh from "../../docs/examples/clh.js";
import { dhTwoSession } from "../../src/algorithms/group/dh-two-session.js";
import { worst } from "./worst.js";

test("a lap is found in an instance too large to search, where a third thread has to stop in its exit", () => {
  expect(worst(dhTwoSession, { model: "cc", threads: 3, aborts: true, maxStates: 100 })).toBe("unbounded");
});

test("the CLH lock of the docs has what it claims with three threads", () => {
  expect(check(clh, { threads: 3 }).verdict).toBe("pass");
});
