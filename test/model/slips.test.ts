import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { ownAlgorithm } from "../../src/model/guard/own-algorithm.js";
import { placeOf } from "../../src/model/guard/place.js";
import { check, Execution, ModelError, simulate } from "../../src/model/index.js";
import { worstCase } from "../../src/model/worst-case.js";
import { toy } from "./toys.js";

const FILE = "blob:https://example.test/1234";
const PETERSON = readFileSync("docs/examples/peterson.js", "utf8");
const load = (source) => ownAlgorithm(runInThisContext(source.replace("export default", "0,"), { filename: FILE }));
const lineOf = (text) => PETERSON.slice(0, PETERSON.indexOf(text)).split("\n").length;

const ANNOUNCE = "memory.store(wants(me), 1)";
const YIELD = "memory.store(yielder, me)";
const LOOK = "memory.load(wants(other))";
const CONDITION = "() => memory.load(wants(other)) === 0 || memory.load(yielder) !== me";
const DECLARE = 'declare.global("yielder")';

/** The text in Peterson's lock, the slip that takes its place, the message, and the text at fault if that is another. */
const slips = [
  [ANNOUNCE, "memory.store(wants[me], 1)", /In place of wants\[0\], pass wants\(0\)|wants\[1\], pass wants\(1\)/],
  [ANNOUNCE, "wants[me] = 1", /not an array/],
  [LOOK, "wants[other]", /not an array/],
  [ANNOUNCE, "memory.store(wants, 1)", /declared cell first, not a function. Call it/],
  [ANNOUNCE, "memory.store(wants(), 1)", /no cell wants\(undefined\): wants takes 0 to 1/],
  [ANNOUNCE, "memory.store(wants(me + 2), 1)", /no cell wants\([23]\)/],
  [ANNOUNCE, "memory.store(wants(me + 0.5), 1)", /no cell wants\(.\.5\)/],
  [ANNOUNCE, "memory.store(1, wants(me))", /declared cell first, not 1/],
  [LOOK, "memory.load(other)", /declared cell first, not [01]/],
  [ANNOUNCE, 'memory.store("wants", 1)', /not "wants"/],
  [ANNOUNCE, "memory.store(wants(me))", /integer as its second argument, not undefined/],
  [ANNOUNCE, "memory.store(wants(me), true)", /not true/],
  [ANNOUNCE, "memory.store(wants(me), 0.5)", /not 0.5/],
  [ANNOUNCE, "memory.store(wants(me), 1n)", /not 1n/],
  [ANNOUNCE, "memory.store(wants(me), wants)", /not a function/],
  [ANNOUNCE, "memory.fetchAdd(wants(me), me - undefined)", /fetchAdd needs an integer .* not NaN/],
  [ANNOUNCE, "memory.exchange(wants(me))", /exchange needs an integer/],
  [ANNOUNCE, "memory.compareAndSwap(wants(me), 1)", /third argument, not undefined/],
  [ANNOUNCE, "memory.sleep(wants(me), 1)", /needs a limit/],
  [ANNOUNCE, "memory.notify()", /declared cell first, not undefined/],
  [ANNOUNCE, "memory.stor(wants(me), 1)", /memory has no stor/],
  [ANNOUNCE, "memory[wants(me)] = 1", /memory has no \d+/],
  [LOOK, "memory.wants[other]", /memory has no wants/],
  [ANNOUNCE, "memory.store(want(me), 1)", /want is not defined/],
  [ANNOUNCE, "Atomics.store(wants(me), 1)", /typed array/],
  [ANNOUNCE, "(0, memory.store)(wants(me), 1)", /Cannot read properties of undefined/],
  [ANNOUNCE, "other = 1", /Assignment to constant/],
  [ANNOUNCE, "(function again() { again(); })()", /Maximum call stack/],
  [ANNOUNCE, "while (memory.load(yielder) === 0)", /with memory.until/],
  [ANNOUNCE, "memory.iterate(0, (round) => round + 1)", /iterate needs a function/],
  [ANNOUNCE, "memory.fold(memory.load(yielder))", /fold needs a function/],
  [ANNOUNCE, "memory.repeat(() => memory.store(yielder, 1))", /must return true or false, not undefined/],
  [YIELD, "memory.store(yielder(me), me)", /yielder is not a function/],
  [YIELD, "memory.store(yielder[me], me)", /declared cell first, not undefined/],
  [CONDITION, CONDITION.slice(6), /until needs a function, .* not (true|false)/],
  [CONDITION, `() => { ${CONDITION.slice(6)} }`, /must return true or false, not undefined/],
  [CONDITION, `() => ${CONDITION}`, /must return true or false, not a function/],
  [CONDITION, "async () => true", /not a promise/],
  ["yielder: declare", "yeilder: declare", /declared cell first, not undefined/, YIELD],
  ["{ me, threads }", "{ id: me, threads }", /no setting id. There are .*me/],
  [DECLARE, "declare.global()", /needs a name/],
  [DECLARE, 'declare.shared("yielder")', /declare.shared is not a function/],
  [DECLARE, 'declare.global("yielder", 1)', /must be like \{ initial: 1 \}/],
  [DECLARE, 'declare.global("yielder", { init: 1 })', /has an option init/],
  [DECLARE, 'declare.global("yielder", { initial: "a" })', /must be an integer, not "a"/],
  [DECLARE, 'declare.global("yielder", { initial() {} })', /must be an integer, not undefined/],
  [DECLARE, 'declare.globalArray("yielder")', /needs a length/],
];

const runs = {
  check: (lock) => check(lock),
  simulate: (lock) => simulate(lock, { passages: 5 }),
  worstCase: (lock) => worstCase(lock, { model: "cc" }),
  "a sleeping execution": (lock) => {
    const execution = new Execution(Object.create(lock, { spinsLocally: { value: true } }), { sleeps: true });
    execution.runUntil(0, "critical");
  },
};

test.each(slips.map(([text, slip, ...rest]) => [slip, text, ...rest]))(
  "%s is refused at its line",
  (slip, text, message, atFault = text) => {
    expect(PETERSON).toContain(text);
    const lock = load(PETERSON.replace(text, slip));
    // A bare spin takes long to refuse.
    for (const [name, run] of Object.entries(runs).slice(slip.startsWith("while") ? -1 : 0)) {
      let thrown: unknown;
      try {
        run(lock);
      } catch (error) {
        thrown = error;
      }
      expect(thrown, name).toBeInstanceOf(ModelError);
      expect([name, thrown.message, placeOf(thrown, FILE)?.line]).toEqual([
        name,
        expect.stringMatching(message),
        lineOf(atFault),
      ]);
    }
  },
);

describe("what is no slip", () => {
  test("Peterson's lock has the same states as a user's file and as an object", () => {
    const plain = runInThisContext(PETERSON.replace("export default", "0,"));
    expect(check(load(PETERSON))).toMatchObject({ verdict: "pass", states: check(plain).states });
  });

  test("a test may be truthy, or leave out its return of false", () => {
    const lock = toy((memory, { a }) => ({
      enter() {
        memory.repeat(() => {
          if (memory.exchange(a, 1) === 0) return 1;
        });
      },
      exit: () => memory.store(a, 0),
    }));
    expect(check(ownAlgorithm(lock)).verdict).toBe("pass");
  });

  test("a cell may be kept in another, as a pointer", () => {
    const lock = toy((memory, { a, b }) => ({
      enter() {
        memory.store(a, b);
        memory.store(memory.load(a), 7);
      },
    }));
    expect(new Execution(ownAlgorithm(lock)).run([0, 0, 0]).at(-1).access.text).toBe("write b = 7");
  });
});

test.each([
  ["V8", `Error: x\n    at inner (other.js:1:1)\n    at Object.enter (${FILE}:12:7)\n    at ${FILE}:30:1`],
  ["V8, in an arrow function", `Error: x\n    at ${FILE}:12:7`],
  ["Firefox and Safari", `inner@not-${FILE}:1:1\nenter@${FILE}:12:7`],
])("the place is found in a stack from %s", (_engine, stack) => {
  expect(placeOf(Object.assign(new Error(), { stack }), FILE)).toEqual({ line: 12, column: 7 });
});
