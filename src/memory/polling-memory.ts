import type { Cell, Memory, Plain, Wake } from "./memory.js";

export const PENDING = 0;
export const MET = 1;
export const ABANDONED = 2;
export const isSettled = (outcome: number): boolean => outcome !== PENDING;
const isTrue = (succeeded: boolean): boolean => succeeded;

/** Builds the loops of `Memory` from its primitives. A wait polls and backs off, so it may watch any cell. */
export abstract class PollingMemory implements Memory {
  abstract load(cell: Cell): number;
  abstract store(cell: Cell, value: number): void;
  abstract exchange(cell: Cell, value: number): number;
  abstract compareAndSwap(cell: Cell, expected: number, replacement: number): number;
  abstract fetchAdd(cell: Cell, delta: number): number;
  abstract fetchOr(cell: Cell, bits: number): number;
  abstract fetchAnd(cell: Cell, bits: number): number;
  abstract iterate<State extends Plain>(
    state: State,
    step: (state: State) => State,
    isDone: (state: State) => boolean,
  ): State;
  abstract fold<Result extends Plain>(section: () => Result): Result;
  abstract backOff(): void;
  abstract passDoorway(): void;
  abstract sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake;
  abstract notify(cell: Cell): void;
  abstract spin(): boolean;
  abstract abortRequested(): boolean;
  abstract turnLeft(): number;

  until(condition: () => boolean): void {
    this.waitFor(condition, false);
  }

  untilOrAbort(condition: () => boolean): boolean {
    return this.waitFor(condition, true);
  }

  repeat(attempt: () => boolean): void {
    this.iterate<boolean>(false, attempt, isTrue);
  }

  protected waitFor(condition: () => boolean, abortable: boolean): boolean {
    const poll = (): number => {
      if (condition()) return MET;
      if (abortable && this.abortRequested()) return ABANDONED;
      this.backOff();
      return PENDING;
    };
    return this.iterate<number>(PENDING, poll, isSettled) === MET;
  }
}
