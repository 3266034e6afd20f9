import type { Cell, Memory, Plain, Wake } from "../../memory/memory.js";
import type { CellGuard } from "./cell-guard.js";
import { shown, slip } from "./slip.js";

/** The memory that an algorithm sees in the model. It refuses arguments that `Atomics` would quietly turn into 0. */
export class CheckedMemory implements Memory {
  constructor(
    private readonly inner: Memory,
    private readonly cells: CellGuard,
  ) {}

  load(cell: Cell): number {
    return this.inner.load(this.cells.positionOf("load", cell));
  }
  store(cell: Cell, value: number): void {
    this.inner.store(this.cells.positionOf("store", cell), integer("store", value));
  }
  exchange(cell: Cell, value: number): number {
    return this.update("exchange", cell, value);
  }
  fetchAdd(cell: Cell, delta: number): number {
    return this.update("fetchAdd", cell, delta);
  }
  fetchOr(cell: Cell, bits: number): number {
    return this.update("fetchOr", cell, bits);
  }
  fetchAnd(cell: Cell, bits: number): number {
    return this.update("fetchAnd", cell, bits);
  }
  compareAndSwap(cell: Cell, expected: number, replacement: number): number {
    const method = "compareAndSwap";
    const position = this.cells.positionOf(method, cell);
    return this.inner.compareAndSwap(position, integer(method, expected), integer(method, replacement, "third"));
  }
  sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake {
    const position = this.cells.positionOf("sleep", cell);
    if (typeof limit !== "number" || Number.isNaN(limit)) {
      slip(`memory.sleep needs a limit in ms, or Infinity, as its third argument, not ${shown(limit)}.`);
    }
    return this.inner.sleep(position, integer("sleep", expected), limit, abortable);
  }
  notify(cell: Cell): void {
    this.inner.notify(this.cells.positionOf("notify", cell));
  }

  until(condition: () => boolean): void {
    this.inner.until(test("until", condition));
  }
  untilOrAbort(condition: () => boolean): boolean {
    return this.inner.untilOrAbort(test("untilOrAbort", condition));
  }
  repeat(attempt: () => boolean): void {
    this.inner.repeat(test("repeat", attempt));
  }
  iterate<State extends Plain>(state: State, step: (state: State) => State, isDone: (state: State) => boolean): State {
    return this.inner.iterate(state, callback("iterate", step), test("iterate", isDone));
  }
  fold<Result extends Plain>(section: () => Result): Result {
    return this.inner.fold(callback("fold", section));
  }

  backOff(): void {
    this.inner.backOff();
  }
  passDoorway(): void {
    this.inner.passDoorway();
  }
  spin(): boolean {
    return this.inner.spin();
  }
  abortRequested(): boolean {
    return this.inner.abortRequested();
  }
  turnLeft(): number {
    return this.inner.turnLeft();
  }

  private update(method: "exchange" | "fetchAdd" | "fetchOr" | "fetchAnd", cell: Cell, operand: number): number {
    return this.inner[method](this.cells.positionOf(method, cell), integer(method, operand));
  }
}

function integer(method: string, value: number, place = "second"): number {
  if (Number.isInteger(value)) return value;
  return slip(`memory.${method} needs an integer as its ${place} argument, not ${shown(value)}.`);
}

function callback<Callback>(method: string, given: Callback): Callback {
  if (typeof given === "function") return given;
  return slip(`memory.${method} needs a function, as in () => memory.load(cell) === 0, not ${shown(given)}.`);
}

/** A test that says `return` somewhere may leave it out for false. */
function test<State>(method: string, given: (state: State) => boolean): (state?: State) => boolean {
  callback(method, given);
  return (state) => {
    const answer: unknown = given(state as State);
    if (typeof answer === "boolean") return answer;
    const isMissing = answer === undefined && !/\breturn\b/.test(String(given));
    if (isMissing || typeof answer === "function" || answer instanceof Promise) {
      slip(`The test given to memory.${method} must return true or false, not ${shown(answer)}.`);
    }
    return Boolean(answer);
  };
}
