import type { Memory } from "../../memory/memory.js";

/** How one round of a listing's `goto` loop ends. */
export const AGAIN = "again";
export const PASSED = "passed";
export const WITHDRAWN = "withdrawn";
export type Round = typeof AGAIN | typeof PASSED | typeof WITHDRAWN;

const isLast = (outcome: Round): boolean => outcome !== AGAIN;

/** `memory.repeat` for a loop that its caller may give up. False if it did. */
export function retry(memory: Memory, round: () => Round): boolean {
  return memory.iterate<Round>(AGAIN, round, isLast) === PASSED;
}
