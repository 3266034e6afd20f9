import { expect, test } from "vitest";
import { check } from "../../dist/model.js";
import { toy } from "./toys.js";

/** The textbook's, with counters that go up by `step` and wrap at `modulus`. */
const tickets = (step, modulus = Number.POSITIVE_INFINITY) =>
  toy((memory, { a, b }) => ({
    enter() {
      const draw = (seen) => memory.compareAndSwap(a, seen, (seen + step) % modulus) === seen;
      const ticket = memory.iterate(
        null,
        () => {
          const seen = memory.load(a);
          return draw(seen) ? seen : null;
        },
        (drawn) => drawn !== null,
      );
      memory.until(() => memory.load(b) === ticket);
    },
    exit: () => memory.store(b, (memory.load(b) + step) % modulus),
  }));

test("a search that is stopped names the cell that keeps growing, up or down and with many threads", () => {
  const { verdict, growing } = check(tickets(-3), { threads: 8, maxStates: 100 });
  expect([verdict, growing.cell]).toEqual(["incomplete", "a"]);
  expect(growing.reached).toBeLessThan(-12_000);
});

test("a counter that wraps, or that few passages drive, is not blamed", () => {
  expect(check(tickets(1, 256), { maxStates: 100 })).not.toHaveProperty("growing");
  expect(check(tickets(1), { maxStates: 100, passages: 20 })).not.toHaveProperty("growing");
});
