import { requireInteger } from "./errors.js";

/** A seeded stream of numbers: a counter passed through an integer hash. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(requireInteger("seed", seed, 0, 2 ** 32 - 1));
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (scramble(this.counter) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.fraction());
  }
}

/** The finaliser of MurmurHash3. */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}
