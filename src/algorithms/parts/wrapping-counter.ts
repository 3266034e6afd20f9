import type { Cell, Memory } from "../../memory/memory.js";

/**
 * Fetch-and-add that counts 0, 1, ..., `modulus - 1`, 0, ... and so never overflows.
 *
 * Whoever draws the last number winds the cell back. Until it has, the cell runs on past the modulus, which changes no
 * remainder. So anyone who loads the cell must take the remainder too.
 */
export function drawModulo(memory: Memory, counter: Cell, modulus: number): number {
  return memory.fold(() => {
    const number = memory.fetchAdd(counter, 1) % modulus;
    if (number === modulus - 1) memory.fetchAdd(counter, -modulus);
    return number;
  });
}
