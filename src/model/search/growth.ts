import { nameOfCell } from "../../memory/cell-names.js";
import type { Cell } from "../../memory/memory.js";
import type { Instance } from "../run/instance.js";
import { StateSpace } from "./state-space.js";
import { RowSet } from "./tables.js";

/** A counter that wraps at 4,096 or sooner is never taken for one that keeps growing. */
const RECORDS = 4200;
const STATES_FOR_A_RECORD = 3000;

/** A cell that takes ever new values, so that the states have no end. */
export interface Growth {
  /** Its name in a trace. */
  readonly cell: string;
  readonly reached: number;
}

export function growthAdvice({ cell, reached }: Growth): string {
  return (
    `The cell ${cell} keeps growing: it has reached ${reached}, and each new value makes new states. Limit the ` +
    "passages, or make the counter wrap, or return EXHAUSTED from enter once it reaches counterLimit."
  );
}

/** Two threads are enough to drive most counters, and get there much sooner than many. */
export function findGrowth(instance: Instance): Growth | undefined {
  const { threads } = instance.bounds;
  return climb(instance, Math.min(2, threads)) ?? (threads > 2 ? climb(instance, threads) : undefined);
}

/** Searches for a step that takes some cell further from 0 than ever, then again from there, and so on. */
function climb(instance: Instance, movers: number): Growth | undefined {
  const space = new StateSpace(instance, false, undefined);
  const records = new Map<Cell, { value: number; count: number }>();
  let isRecord = false;
  let growth: Growth | undefined;
  space.onChange = (_thread, cell, _from, value) => {
    const { value: best = 0, count = 0 } = records.get(cell) ?? {};
    if (Math.abs(value) <= Math.abs(best)) return;
    records.set(cell, { value, count: count + 1 });
    isRecord = true;
    if (count >= RECORDS) growth = { cell: nameOfCell(instance.layout, cell) as string, reached: value };
  };

  const row = new Int32Array(space.width);
  for (let start: Int32Array | undefined = row.slice(); start && !growth; ) {
    const states = new RowSet(space.width);
    states.intern(start);
    start = undefined;
    for (let state = 0; !start && state < Math.min(states.size, STATES_FOR_A_RECORD); state++) {
      states.copy(state, row);
      for (let thread = 0; thread < movers && !start; thread++) {
        isRecord = false;
        space.successors(row, thread, (next) => {
          states.intern(next);
          if (isRecord) start ??= next.slice();
        });
      }
    }
  }
  return growth;
}
