import type { Cell } from "../targets/figure.js";
import type { Verdict } from "../targets/verdicts.js";

export type CellVerdict = Verdict & { readonly cell: Cell };

/** The cells of one row, which are drawn as one heat map. */
export interface Grid {
  readonly row: string;
  readonly cells: readonly CellVerdict[];
  /** The values along each of its three sides, ascending. */
  readonly sides: Readonly<Record<keyof Cell, readonly number[]>>;
}

export function gridsOf(verdicts: readonly Verdict[]): Grid[] {
  const all = verdicts.filter((verdict): verdict is CellVerdict => verdict.cell !== undefined);
  return [...new Set(all.map(({ row }) => row))].map((row) => {
    const cells = all.filter((verdict) => verdict.row === row);
    const side = (name: keyof Cell): number[] =>
      [...new Set(cells.map(({ cell }) => cell[name]))].sort((first, second) => first - second);
    return { row, cells, sides: { threads: side("threads"), sessions: side("sessions"), workUs: side("workUs") } };
  });
}

/** Two decimals, or as many as a cliff needs. */
export const cellText = (ratio: number): string => (ratio < 0.01 ? ratio.toFixed(4) : ratio.toFixed(2));
