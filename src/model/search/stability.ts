import type { Cell } from "../../memory/memory.js";

/**
 * A guess at which values no other thread will ever change: those of a cell that only the reader changes, and those at
 * which a cell ends up. Every change that the search makes is held against it, so a wrong guess is always found out.
 */
export class Stability {
  /** Set once a guess that was relied on has turned out wrong. It has been withdrawn, but the search must start again. */
  isRefuted = false;
  /** For each cell, the threads that have changed it. */
  private readonly changers: Int32Array;
  private readonly isReliedOn: Uint8Array;
  private readonly lastValues: (Set<number> | undefined)[];
  /** While learning: the values that each cell has had, and whether each has been replaced. */
  private history: Map<Cell, Map<number, boolean>> | undefined = new Map();

  constructor(private readonly initial: Int32Array) {
    this.changers = new Int32Array(initial.length);
    this.isReliedOn = new Uint8Array(initial.length);
    this.lastValues = Array.from({ length: initial.length });
  }

  observe(thread: number, cell: Cell, from: number, to: number): void {
    const changers = this.changers[cell] as number;
    const hadOneChangerAtMost = (changers & (changers - 1)) === 0;
    if (!(changers & (1 << thread)) && hadOneChangerAtMost) this.withdraw(cell);
    this.changers[cell] = changers | (1 << thread);
    if (this.lastValues[cell]?.has(from)) {
      this.lastValues[cell] = undefined;
      this.withdraw(cell);
    }
    if (this.history) this.learn(this.history, cell, from, to);
  }

  /** Ends the learning, and forgets what an earlier search relied on. */
  begin(): void {
    for (const [cell, replaced] of this.history ?? []) {
      this.lastValues[cell] = new Set([...replaced.keys()].filter((value) => !replaced.get(value)));
    }
    this.history = undefined;
    this.isRefuted = false;
    this.isReliedOn.fill(0);
  }

  /** Whether `cell` will hold `value` until `thread` itself changes it. */
  holds(thread: number, cell: Cell, value: number): boolean {
    return ((this.changers[cell] as number) & ~(1 << thread)) === 0 || this.lastValues[cell]?.has(value) === true;
  }

  relyOn(cell: Cell): void {
    this.isReliedOn[cell] = 1;
  }

  private withdraw(cell: Cell): void {
    if (this.isReliedOn[cell]) this.isRefuted = true;
  }

  private learn(history: Map<Cell, Map<number, boolean>>, cell: Cell, from: number, to: number): void {
    const replaced = history.get(cell) ?? new Map<number, boolean>();
    const goesRound = to === this.initial[cell] || (history.has(cell) && replaced.size === 0);
    history.set(cell, replaced);
    // In a cell that comes back to its first value, one that was never replaced is only rare. It keeps an empty history.
    if (goesRound) replaced.clear();
    else replaced.set(from, true).set(to, replaced.get(to) ?? false);
  }
}
