import type { CostModel } from "../../model/run/remote-references.js";
import { simulate } from "../../model/simulate.js";
import { worstCase } from "../../model/worst-case.js";
import type { Lock } from "./lock.js";

/** Enough for the classic locks with three threads, in a second or two. */
const MAX_STATES = 50_000;

/** Remote references in a passage, or why there is no number. */
export type Cost = number | "unbounded" | "lock fails" | "too large";

export interface CostRow extends Record<CostModel, Cost> {
  readonly name: string;
}

/** As `group-mutex rmr` counts them. */
export function countReferences({ algorithm, options: { threads, sessions, sleeps, aborts } }: Lock): CostRow[] {
  const size = { threads, sessions, sleeps };

  function mean(model: CostModel, load: "alone" | "saturated"): Cost {
    const { complete, unbounded, mean } = simulate(algorithm, { ...size, model, load });
    if (!complete) return "lock fails";
    return unbounded ? "unbounded" : mean;
  }

  function worst(model: CostModel): Cost {
    const { worst, failure } = worstCase(algorithm, { ...size, aborts, model, maxStates: MAX_STATES });
    if (failure) return "lock fails";
    return worst === "incomplete" ? "too large" : worst;
  }

  const row = (name: string, cost: (model: CostModel) => Cost): CostRow => ({ name, dsm: cost("dsm"), cc: cost("cc") });
  return [
    row("Alone", (model) => mean(model, "alone")),
    row("All busy", (model) => mean(model, "saturated")),
    row("Worst", worst),
  ];
}
