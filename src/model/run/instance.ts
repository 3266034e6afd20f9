import { type Algorithm, type Config, EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import { type Code, type Declared, declareCells } from "../../algorithms/instantiate.js";
import { nameOfCell } from "../../memory/cell-names.js";
import { Layout } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import { ModelError, messageOf } from "../errors.js";
import { CellGuard } from "../guard/cell-guard.js";
import { CheckedMemory } from "../guard/checked-memory.js";
import { isOwn } from "../guard/own-algorithm.js";
import { isIndex } from "../guard/slip.js";
import { type Bounds, resolveBounds } from "./bounds.js";

/** One algorithm at one size: what every thread of a run has in common. */
export class Instance {
  readonly bounds: Bounds;
  readonly config: Config;
  /** The algorithm's code, behind the checks for slips. */
  readonly code: Code;
  readonly layout: Layout<Declared>;
  /** Whether any thread has called `passDoorway` yet. */
  sawDoorway = false;
  /** Whether any store has found its buffer full yet. */
  filledBuffer = false;
  /** How many more transitions are run again on a fresh protocol, to see that they come out the same. */
  verifications = 2000;
  private everySession: number[] | undefined;
  private cellsByName: Map<string | undefined, Cell> | undefined;

  constructor(
    readonly algorithm: Algorithm,
    options: Partial<Bounds>,
  ) {
    this.bounds = resolveBounds(algorithm, options);
    const { threads, sessions, counterLimit, sleeps } = this.bounds;
    const config = { threads, sessions, counterLimit };
    this.config = config;
    const guard = new CellGuard(threads, isOwn(algorithm));
    this.code = {
      spinsLocally: algorithm.spinsLocally,
      cells: (declare) => algorithm.cells(guard.wrap(declare), config),
      protocol: (memory, cells, self) => algorithm.protocol(new CheckedMemory(memory, guard), cells, self),
    };
    try {
      this.layout = new Layout((declare) => declareCells(this.code, declare, config, sleeps), threads, true);
    } catch (thrown) {
      throw new ModelError(`cells() of ${algorithm.name} threw: ${messageOf(thrown)}`, { cause: thrown });
    }
    guard.size = this.layout.size;
    if (this.layout.size > 2 ** 28) {
      throw new ModelError(`${algorithm.name} declares ${this.layout.size} cells, which cannot be allocated.`);
    }
  }

  initialWords(): Int32Array {
    const words = new Int32Array(this.layout.size);
    this.layout.initialise(words);
    return words;
  }

  sessionsOf(thread: number): readonly number[] {
    const { sessionsOf, sessions, exclusive } = this.bounds;
    if (sessionsOf) return sessionsOf[thread] ?? [];
    this.everySession ??= Array.from({ length: sessions }, (_, index) => index + 1).concat(
      exclusive ? [EXCLUSIVE_SESSION] : [],
    );
    return this.everySession;
  }

  passagesOf(thread: number): number {
    const { passages } = this.bounds;
    return (typeof passages === "object" ? passages[thread] : passages) ?? Number.POSITIVE_INFINITY;
  }

  conflict(first: number, second: number): boolean {
    return this.algorithm.kind === "mutex" || first !== second || first === EXCLUSIVE_SESSION;
  }

  /** Takes a cell, or its name in a trace. */
  locate(cell: Cell | string): Cell {
    const { layout } = this;
    if (typeof cell === "string") {
      this.cellsByName ??= new Map(Array.from({ length: layout.size }, (_, each) => [nameOfCell(layout, each), each]));
    }
    const found = typeof cell === "string" ? this.cellsByName?.get(cell) : cell;
    if (found === undefined || !isIndex(found, layout.size)) throw new ModelError(`There is no cell ${cell}.`);
    return found;
  }
}
