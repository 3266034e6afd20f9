import { expect } from "vitest";
import { check } from "../../dist/model.js";
import { toy } from "./toys.js";

/** Each thread runs its program once, and publishes the values that it returns as the digits of one number. */
export const litmusLock = (programs) =>
  toy((memory, cells, { me }) => ({
    enter: () => memory.store(cells.own(me), Number(["1", ...programs[me](memory, cells)].join(""))),
  }));
export const outcomeOf = (threads, read) => {
  const published = Array.from({ length: threads }, (_, thread) => read(`own[${thread}]`));
  return published.includes(0) ? undefined : published.map((digits) => String(digits).slice(1)).join("");
};

/** Everything that the programs can return together. */
export function outcomes(programs, options) {
  const seen = new Set();
  const invariant = (view) => void seen.add(outcomeOf(view.threads, view.read));
  const bounds = { threads: programs.length, passages: 1, ...options };
  expect(check(litmusLock(programs), { ...bounds, properties: [], invariant }).verdict).toBe("pass");
  return [...seen].filter(Boolean).sort();
}

/** A program from words such as `a=1`, `a:=1` for an exchange, and `a` for a load whose value is returned. */
export const program = (text) => (memory, cells) =>
  text.split(" ").flatMap((word) => {
    const [, name, operator, value] = /^(\w)(:?=)?(\d)?$/.exec(word);
    if (!operator) return [memory.load(cells[name])];
    memory[operator === "=" ? "store" : "exchange"](cells[name], Number(value));
    return [];
  });
