import { randomWord } from "./host.js";

const LONGEST_ROUND = 5;

const scratch = new Int32Array(1);
const pause: () => void = (Atomics as { pause?: () => void }).pause ?? (() => Atomics.load(scratch, 0));

let chance = randomWord();

/** Burns a moment, about twice as long in each round. It is random, or two threads that collide would stay in step. */
export function pauseInRound(round: number): void {
  chance = (Math.imul(chance, 1664525) + 1013904223) | 0;
  for (let left = chance >>> (29 - Math.min(round, LONGEST_ROUND)); left > 0; left--) pause();
}
