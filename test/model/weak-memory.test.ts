import { describe, expect, test } from "vitest";
import { check, checkRandomly, checkSchedule, Execution } from "../../dist/model.js";
import peterson from "../../docs/examples/peterson.js";
import { outcomes, program } from "./litmus.js";
import { replay, sleepingLock, spinLock, ticketLock, toy } from "./toys.js";

const TSO = { memory: "tso" } as const;
const flush = (thread) => ({ thread, choices: ["flush"] });

// The outcomes are those of x86-TSO: Sewell, Sarkar, Owens, Zappa Nardelli and Myreen (2010).
describe.each([
  ["store buffering", ["a=1 b", "b=1 a"], "00", true],
  ["store buffering with exchanges", ["a:=1 b", "b:=1 a"], "00", false],
  ["store buffering with one exchange", ["a:=1 b", "b=1 a"], "00", true],
  ["store buffering with an update of another cell", ["a=1 c:=1 b", "b=1 c:=1 a"], "00", false],
  ["store buffering after reading one's own store", ["a=1 a b", "b=1 b a"], "1010", true],
  ["message passing", ["a=1 b=1", "b a"], "10", false],
  ["load buffering", ["a b=1", "b a=1"], "11", false],
  ["reading one's own older store", ["a=1 a=2 a"], "1", false],
  ["independent reads of independent writes", ["a=1", "b=1", "a b", "b a"], "1010", false],
])("%s", (_name, texts, outcome, isAllowed) => {
  test(`${isAllowed ? "gives" : "never gives"} ${outcome} under tso, and nothing else that sc does not`, () => {
    const strong = outcomes(texts.map(program), {});
    expect(strong).not.toContain(outcome);
    expect(strong).not.toEqual([]);
    expect(outcomes(texts.map(program), TSO)).toEqual([...strong, ...(isAllowed ? [outcome] : [])].sort());
  });
});

describe("locks", () => {
  test("Peterson's fails, in a search, in random runs and along the schedule", () => {
    const result = check(peterson, TSO);
    expect(result.failure).toMatchObject({ property: "exclusion", schedule: { length: 6 } });
    expect(replay(peterson, result).execution.holders()).toHaveLength(2);
    expect(checkSchedule(peterson, result.failure.schedule, TSO).failure.property).toBe("exclusion");
    const random = checkRandomly(peterson, { ...TSO, properties: ["exclusion"] });
    expect(replay(peterson, random).execution.holders()).toHaveLength(2);
  });

  test.each([
    ["peterson", "fail"],
    ["dekker", "fail"],
    ["ttas", "pass"],
  ] as const)("exclusion in the shipped %s is a %s", (name, verdict) => {
    expect(check(name, { ...TSO, properties: ["exclusion"] }).verdict).toBe(verdict);
  });

  test("one exchange mends it", () => {
    const protocol = (memory, cells, self) => {
      const store = (cell, value) => void memory[cell === cells.yielder ? "exchange" : "store"](cell, value);
      const [load, until, passDoorway] = ["load", "until", "passDoorway"].map((name) => memory[name].bind(memory));
      return peterson.protocol({ store, load, until, passDoorway }, cells, self);
    };
    expect(check({ ...peterson, protocol }, TSO)).toMatchObject({ verdict: "pass", properties: peterson.guarantees });
  });

  test.each([
    ["test-and-set", spinLock, ["exclusion", "deadlock-freedom", "bounded-exit", "concurrent-entering"]],
    ["a ticket lock", ticketLock(), ["exclusion", "starvation-freedom", "fcfs", "concurrent-occupancy"]],
    ["a sleeping lock", sleepingLock(), ["exclusion", "deadlock-freedom"]],
  ])("%s survives, since no release stays in its buffer for ever", (_name, lock, properties) => {
    const result = check(lock, { ...TSO, threads: 3, properties });
    expect([result.verdict, result.filledBuffer]).toEqual(["pass", undefined]);
    const single = properties.filter((property) => property !== "starvation-freedom");
    expect(checkRandomly(lock, { ...TSO, properties: single, runs: 10 }).failure).toBeUndefined();
  });

  test.each(["deadlock-freedom", "starvation-freedom", "concurrent-entering", "concurrent-occupancy"])(
    "a loop that breaks %s flushes every buffer that has a store",
    (property) => {
      const restless = toy((memory, { a, own }, { me }) => ({
        enter: () =>
          memory.repeat(() => {
            memory.store(own(me), 1);
            return memory.load(a) === 1;
          }),
      }));
      const result = check(restless, { ...TSO, buffer: 2, properties: [property] });
      expect(result).toMatchObject({ failure: { property }, filledBuffer: true });
      expect(replay(restless, result).loop.map(({ access }) => access.route)).toContain("flushed");
    },
  );

  test("the reduced search does not read past a thread's own buffer", () => {
    const rereading = toy((memory, { own }, { me }) => ({
      enter() {
        memory.store(own(me), 1);
        if (memory.load(own(me)) + memory.load(own(me)) !== 2) throw new Error("lost its own store");
      },
    }));
    const result = check(rereading, { ...TSO, passages: 1, properties: [], reduceAfter: 0 });
    expect(result).toMatchObject({ verdict: "pass", reduced: true });
  });

  test("a wait that only buffering makes endless is found", () => {
    // Each waits only if neither saw the other's flag.
    const shy = toy((memory, { a, own }, { me }) => ({
      enter() {
        memory.store(own(me), 1);
        if (memory.load(own(1 - me)) === 0 && memory.fetchAdd(a, 1) === 1) memory.until(() => memory.load(a) === 0);
      },
    }));
    const options = { passages: 1, properties: ["deadlock-freedom"] } as const;
    expect(check(shy, options).verdict).toBe("pass");
    expect(check(shy, { ...options, ...TSO, reduceAfter: 0 }).failure.property).toBe("deadlock-freedom");
  });
});

describe("an execution", () => {
  const lock = toy((memory, cells) => ({ enter: () => program("a=1 b=2 a c:=3")(memory, cells), recover() {} }));

  test("shows the buffer, and drains it before an atomic update", () => {
    const execution = new Execution(lock, TSO);
    const events = execution.run([0, 0, 0]);
    expect([execution.read("a"), execution.moves(0)]).toEqual([0, [flush(0)]]);
    expect(execution.thread(0).buffer).toMatchObject([
      { name: "a", value: 1 },
      { name: "b", value: 2 },
    ]);
    events.push(...execution.run([flush(0), 0, 0]));
    expect(events.map(({ access, buffer }) => [access.text, access.remote.cc, buffer.length])).toEqual([
      ["write a = 1 to buffer", false, 1],
      ["write b = 2 to buffer", false, 2],
      ["read a = 1 from buffer", false, 2],
      ["flush a = 1", true, 1],
      ["flush b = 2", true, 0],
      ["swap c 0 -> 3", true, 0],
    ]);
    expect(execution.schedule.slice(3, 5)).toEqual([flush(0), flush(0)]);
  });

  test("refuses a flush of nothing, and a death that would lose a store", () => {
    expect(() => new Execution(lock).step(flush(0))).toThrow(/cannot be taken/);
    const execution = new Execution(lock, { ...TSO, crashes: 1 });
    expect(() => execution.step(flush(0))).toThrow(/cannot be taken/);
    execution.step(0);
    expect(execution.moves(0)).toEqual([{ thread: 0 }, flush(0)]);
  });

  test("a full buffer holds the next store back", () => {
    const events = new Execution(lock, { ...TSO, buffer: 1 }).run([0, 0, 0]);
    expect(events.map(({ access }) => access.route)).toEqual(["buffered", "flushed", "buffered"]);
  });
});
