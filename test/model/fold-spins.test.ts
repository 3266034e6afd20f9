import { expect, test } from "vitest";
import { Execution } from "../../dist/model.js";
import { foldSpins, spinText } from "../../src/model/run/fold-spins.js";
import { toy } from "./toys.js";

/** Thread 0 counts in `c` and then opens the gate `b`. The others wait for it, with two reads a round. */
const gate = toy((memory, { a, b, c }, { me }) => ({
  enter() {
    if (me > 0) return memory.until(() => memory.load(a) + memory.load(b) === 1);
    for (let count = 0; count < 3; count++) memory.fetchAdd(c, 1);
    memory.store(b, 1);
  },
}));

function rowsOf(schedule) {
  const rows = foldSpins(new Execution(gate, { threads: 3 }).run([...schedule].map(Number)));
  const covered = rows.flatMap(({ index, spin }) => spin?.indices ?? [index]);
  expect(covered.sort((first, second) => first - second)).toEqual([...Array(schedule.length).keys()]);
  return rows.map(({ event, spin }) => `${event.thread} ${spin ? spinText(spin) : event.access.text}`);
}

test("whole repeats of a round fold, while other threads move, up to the round that ends the wait", () => {
  expect(rowsOf("1111101101101011")).toEqual([
    "1 read a = 0",
    "1 read b = 0",
    "1 read a = 0",
    "1 spins 4 more times (8 steps)",
    "0 add c 0 -> 1",
    "0 add c 1 -> 2",
    "0 add c 2 -> 3",
    "0 write b = 1",
    "1 read b = 1",
  ]);
});

test("threads that spin side by side get a row each", () => {
  expect(rowsOf("12".repeat(21)).slice(6)).toEqual([
    "1 spins 9 more times (18 steps)",
    "2 spins 9 more times (18 steps)",
  ]);
});

test("passages that change nothing are not a spin", () => {
  const reading = toy((memory, { a }) => ({ enter: () => void memory.load(a) }));
  expect(foldSpins(new Execution(reading).run(Array(10).fill(0)))).toHaveLength(10);
});
