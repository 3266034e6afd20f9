import fc from "fast-check";
import { expect, test } from "vitest";
import { check, Execution } from "../../dist/model.js";
import { litmusLock, outcomeOf, outcomes, program } from "./litmus.js";
import { toy } from "./toys.js";
import { worst } from "./worst.js";

// Each search is held against trying every schedule one by one, on random programs.

test("a check finds the shortest failure", () => {
  const instruction = fc.record({
    kind: fc.constantFrom("store", "wait", "swap", "skip"),
    cell: fc.constantFrom("a", "b"),
    value: fc.integer({ min: 0, max: 1 }),
  });
  const instructions = fc.array(instruction, { minLength: 1, maxLength: 3 });
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.tuple(instructions, instructions), (programs) => {
      const lock = toy((memory, cells, { me }) => ({
        enter() {
          for (const { kind, cell, value } of programs[me]) {
            if (kind === "store") memory.store(cells[cell], value);
            else if (kind === "wait") memory.until(() => memory.load(cells[cell]) === value);
            else if (kind === "swap")
              memory.repeat(() => memory.compareAndSwap(cells[cell], value, 1 - value) === value);
            else if (memory.load(cells[cell]) === value) return;
          }
        },
      }));
      // A failed look changes nothing, so a shortest schedule has none, and is no longer than the programs.
      const execute = (schedule) => {
        const execution = new Execution(lock, { passages: 1 });
        execution.run(schedule);
        return execution;
      };
      let shortest: number | undefined;
      let runs = [execute([])];
      for (let length = 1; length <= programs.flat().length && shortest === undefined; length++) {
        runs = runs.flatMap((run) => run.moves().map((move) => execute([...run.schedule, move])));
        if (runs.some((run) => run.holders().length === 2)) shortest = length;
      }
      const { failure, verdict } = check(lock, { passages: 1, properties: ["exclusion"] });
      expect(failure?.schedule.length).toBe(shortest);
      verdicts.add(verdict);
    }),
    { seed: 3, numRuns: 100 },
  );
  expect(verdicts).toEqual(new Set(["pass", "fail"]));
});

test("a search with store buffers allows the same outcomes", () => {
  const word = fc.constantFrom("a", "b", "a=1", "b=1", "a=2", "b:=2");
  const text = fc.array(word, { minLength: 2, maxLength: 2 }).map((words) => program(words.join(" ")));
  const bounds = { memory: "tso", buffer: 2, passages: 1 };
  fc.assert(
    fc.property(fc.tuple(text, text), (programs) => {
      const schedules = new Map([["", []]]);
      const seen = new Set();
      for (const schedule of schedules.values()) {
        const execution = new Execution(litmusLock(programs), bounds);
        const events = execution.run(schedule);
        seen.add(outcomeOf(2, (name) => execution.read(name)));
        const history = [0, 1].map((each) =>
          events
            .filter(({ thread }) => thread === each)
            .map(({ access }) => access.text)
            .sort(),
        );
        for (const move of execution.moves()) {
          if (move.choices === undefined && execution.holders().includes(move.thread)) continue;
          const key = JSON.stringify([history, execution.memory(), move]);
          if (!schedules.has(key)) schedules.set(key, [...schedule, move]);
        }
      }
      expect(outcomes(programs, bounds)).toEqual([...seen].filter(Boolean).sort());
    }),
    { seed: 4, numRuns: 40 },
  );
});

test("the worst case is the dearest passage", () => {
  const instruction = fc.tuple(fc.constantFrom("load", "store", "compareAndSwap", "skip"), fc.nat(1), fc.nat(1));
  const programOf = (maxLength) => fc.array(instruction, { minLength: 1, maxLength, size: "max" });
  const bounds = { passages: [2, 1], sessions: 1 };
  fc.assert(
    fc.property(fc.tuple(programOf(3), programOf(2)), (programs) => {
      const protocol = (memory, { own }, { me }) => ({
        enter() {
          for (const [kind, cell, value] of programs[me]) {
            if (kind !== "skip") memory[kind](own(cell), value, 1 - value);
            else if (memory.load(own(cell)) === value) return;
          }
        },
      });
      const lock = toy(protocol, { kind: "group" });
      const most = { dsm: 0, cc: 0 };
      const schedules = [[]];
      for (const schedule of schedules) {
        const execution = new Execution(lock, bounds);
        execution.run(schedule);
        for (const model in most) most[model] = Math.max(most[model], ...execution.passages.map((each) => each[model]));
        // Leaving makes no access, so it may as well come at once.
        const [holder] = execution.holders();
        schedules.push(...execution.moves(holder).map((move) => [...schedule, move]));
      }
      for (const model in most) expect(worst(lock, { ...bounds, model })).toBe(most[model]);
    }),
    { seed: 5, numRuns: 150 },
  );
});
