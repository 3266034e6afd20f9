import type { Cell, Memory } from "../../memory/memory.js";

/*
 * Load-linked and store-conditional, built from compare-and-swap.
 *
 * A word holds a value and a version, which every update changes. The version alone would not do: it has as few as 20
 * bits, and comes round while a thread is off its core for a second. So the versions are cut into eras, an updater
 * pins the era that it read, and the word never returns to a pinned era. However long a thread is paused, the word
 * that it read cannot recur.
 */

export interface LinkedWord {
  readonly cell: Cell;
  /** More than the number of threads that update the word, so that one is always free. */
  readonly eras: number;
  /** How many threads are in the middle of an update that began in this era. */
  pinsOf(era: number): Cell;
}

export interface LinkedWords {
  read(cell: Cell): number;
  /** Stores `compute(value)`. Fails only if, and always if, another update succeeds meanwhile. */
  tryUpdate(word: LinkedWord, compute: (value: number) => number): boolean;
}

const NO_VERSION = -1;

/** For values below `values`, in words that go no higher than `limit` if that leaves a version for each era. */
export function linkedWords(memory: Memory, values: number, limit: number): LinkedWords {
  const versionOf = (word: number): number => Math.floor(word / values);
  const eraLength = ({ eras }: LinkedWord): number => Math.max(1, Math.floor(limit / values / eras));
  const eraOf = (word: LinkedWord, version: number): number => Math.floor(version / eraLength(word));

  function versionAfter(word: LinkedWord, version: number): number {
    const current = eraOf(word, version);
    if (eraOf(word, version + 1) === current) return version + 1;
    for (let era = 0; era < word.eras; era++) {
      if (era !== current && memory.load(word.pinsOf(era)) === 0) return era * eraLength(word);
    }
    // While the word stands still, each thread can be found in one other era at most. So it has moved on.
    return NO_VERSION;
  }

  function replace(word: LinkedWord, seen: number, compute: (value: number) => number): boolean {
    // A pin protects only a word that was still there after the pin was.
    if (memory.load(word.cell) !== seen) return false;
    const replacement = memory.fold(() => {
      const value = memory.fold(() => compute(seen % values));
      const version = versionAfter(word, versionOf(seen));
      return version === NO_VERSION ? undefined : version * values + value;
    });
    return replacement !== undefined && memory.compareAndSwap(word.cell, seen, replacement) === seen;
  }

  return {
    read: (cell) => memory.fold(() => memory.load(cell) % values),

    tryUpdate: (word, compute) =>
      memory.fold(() => {
        const seen = memory.load(word.cell);
        const pins = word.pinsOf(eraOf(word, versionOf(seen)));
        memory.fold(() => void memory.fetchAdd(pins, 1));
        const succeeded = memory.fold(() => replace(word, seen, compute));
        memory.fetchAdd(pins, -1);
        return succeeded;
      }),
  };
}
