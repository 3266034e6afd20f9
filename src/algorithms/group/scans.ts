import type { Memory } from "../../memory/memory.js";

/** A loop over threads that the checker remembers only by how far it has come. Stops at the first false. */
export function forAll(memory: Memory, threads: readonly number[], test: (thread: number) => boolean): boolean {
  return memory.fold(() => threads.every((thread) => memory.fold(() => test(thread))));
}

/** The same, for a loop with no result. */
export function forEach(memory: Memory, threads: readonly number[], visit: (thread: number) => void): void {
  memory.fold((): undefined => {
    for (const thread of threads) memory.fold(() => void visit(thread));
  });
}

/** The threads that pass `test`, tried in order. */
export function select(memory: Memory, threads: readonly number[], test: (thread: number) => boolean): number[] {
  return memory.fold(() => threads.filter((thread) => memory.fold(() => test(thread))));
}
