import { describe, expect, test } from "vitest";
import { check } from "../../src/model/index.js";
import * as shipped from "../../src/protocols/preparation.js";
import { mutateModule } from "../support/mutate.js";
import { preparing, usesItsOwnSession } from "./preparation.js";

const options = {
  threads: 2,
  passages: 2,
  crashes: 1,
  exclusive: true,
  properties: ["exclusion", "deadlock-freedom"],
  invariant: usesItsOwnSession,
};

test("two threads, with a death, a throw or a giving up at any step: nobody uses a half-loaded resource, or hangs", () => {
  const { verdict, failure } = check(preparing(shipped), options);
  expect({ verdict, failure: failure?.message }).toEqual({ verdict: "pass", failure: undefined });
});

describe("a mutant is caught", () => {
  test.each([
    [
      "that keeps the old session while it works",
      ["exchange(this.cells.name, NOTHING)", "load(this.cells.name)"],
      "invariant",
    ],
    [
      "that does not look again once it has the job",
      ["if (!memory.fold(() => this.isPrepared(name))) return", "return"],
      "invariant",
    ],
    ["that counts EXCLUSIVE as prepared", ["name.key !== NOTHING && ", ""], "invariant"],
    [
      "that reads the key before the tail",
      [
        /(for .*return false;)\n.*/,
        "if (memory.load(cell) !== key) return false; $1 return true;",
        "src/protocols/name-cells.ts",
      ],
      "invariant",
    ],
    ["that lets two prepare at once", ["if (preparer !== NOBODY)", "if (false)"], "invariant"],
    [
      "that wakes nobody when it has finished",
      [/(NOBODY\);\s*)memory.notify\(cells.preparer\);/, "$1"],
      "deadlock-freedom",
    ],
    ["whose recovery wakes nobody", [/(NOBODY\)\);\s*)memory.notify\(cells.preparer\);/, "$1"], "deadlock-freedom"],
    [
      "whose recovery ends another thread's job",
      ["compareAndSwap(cells.preparer, this.me + 1, NOBODY)", "store(cells.preparer, NOBODY)"],
      "invariant",
    ],
  ])("%s", async (_, edit, property) => {
    const mutant = await mutateModule("src/protocols/preparation.ts", edit);
    expect(check(preparing(mutant), { ...options, passages: 3 }).failure?.property).toBe(property);
  });
});
