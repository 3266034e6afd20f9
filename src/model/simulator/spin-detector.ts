import type { Section } from "../../memory/replay-memory.js";
import type { Performed, Step } from "../run/machine.js";
import { encode, type ThreadState } from "../run/thread-state.js";

/** Notices that a thread has come back to a state without changing anything, by Brent's way of finding a cycle. */
export class SpinDetector {
  private anchor: ThreadState | undefined;
  private sinceAnchor: Performed[] = [];
  private patience = 1;

  /** The accesses of a loop that the thread will repeat until one of their cells changes, once it is in one. */
  observe({ state, access, marks }: Step, words: Int32Array): readonly Performed[] | undefined {
    if (
      marks !== 0 ||
      state.rest !== "awake" ||
      !access ||
      access.operation === "notify" ||
      (access.after ?? access.before) !== access.before
    ) {
      this.restart(state, 1);
      return undefined;
    }
    const loop = this.sinceAnchor;
    loop.push(access);
    if (this.anchor && isSame(state, this.anchor)) {
      this.restart(state, loop.length);
      return loop.every(({ cell, before }) => words[cell] === before) ? loop : undefined;
    }
    if (loop.length >= this.patience) this.restart(state, 2 * this.patience);
    return undefined;
  }

  private restart(anchor: ThreadState, patience: number): void {
    this.anchor = anchor;
    this.sinceAnchor = [];
    this.patience = patience;
  }
}

function isSame(first: ThreadState, second: ThreadState): boolean {
  if (first.log.length !== second.log.length || first.pending?.cell !== second.pending?.cell) return false;
  return first.log.every((entry, index) => isSameEntry(entry, second.log[index] as number | Section));
}

function isSameEntry(first: number | Section, second: number | Section): boolean {
  if (first === second) return true;
  if (typeof first === "number" || typeof second === "number" || first.done !== second.done) return false;
  return first.value === second.value || encode(first.value) === encode(second.value);
}
