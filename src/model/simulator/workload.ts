import { ModelError, requireAmount, requireInteger } from "../errors.js";
import type { CostModel } from "../run/remote-references.js";

/** What the threads of a simulation do. Time is in mean steps of one thread, or in the unit of `costs`. */
export interface Workload {
  /** Default `dsm`. */
  readonly model: CostModel;
  /** Under `saturated`, the default, every thread keeps asking. Under `alone`, one thread at a time does. */
  readonly load: "saturated" | "alone";
  /** The mean of the exponentially distributed time between a thread's passages, which lightens the load. Default 0. */
  readonly idle: number;
  /** The length of the critical section. Default 0. */
  readonly critical: number;
  /** From 0 to 1. Each thread gets a length of its own, drawn uniformly within this share of `critical` on either side. */
  readonly spread?: number;
  /** The timed mode: how long an access takes. Without it, each step is by a thread chosen uniformly at random. */
  readonly costs?: { readonly local: number; readonly remote: number };
  /** For the timed mode: the most remote accesses that can be under way at once. Unlimited if absent. */
  readonly bandwidth?: number;
  /** The length of a turn, and of one millisecond of sleep. Default 1000. */
  readonly turn: number;
  /** Passages to measure, by all threads together. Default: twice the threads, and at least 500. */
  readonly passages: number;
  /** Passages before those. Default: twice the threads, or none when alone. */
  readonly warmUp: number;
  /** Default 1. */
  readonly seed: number;
}

export function resolveWorkload(options: Partial<Workload>, threads: number): Workload {
  const { model = "dsm", load = "saturated", costs, bandwidth, spread } = options;
  if (model !== "dsm" && model !== "cc") throw new ModelError(`model must be dsm or cc, not ${model}.`);
  if (load !== "saturated" && load !== "alone") throw new ModelError(`load must be saturated or alone, not ${load}.`);
  if (costs && requireAmount("The local cost", costs.local) + requireAmount("The remote cost", costs.remote) === 0) {
    throw new ModelError("The local and the remote cost cannot both be 0.");
  }
  if (bandwidth !== undefined && !costs) throw new ModelError("bandwidth needs costs, which give an access its time.");
  if (spread !== undefined && requireAmount("spread", spread) > 1) {
    throw new ModelError(`spread must be from 0 to 1, not ${spread}.`);
  }
  return {
    model,
    load,
    idle: requireAmount("idle", options.idle ?? 0),
    critical: requireAmount("critical", options.critical ?? 0),
    ...(spread !== undefined && { spread }),
    ...(costs && { costs }),
    ...(bandwidth !== undefined && { bandwidth: requireInteger("bandwidth", bandwidth, 1) }),
    turn: requireAmount("turn", options.turn ?? 1000),
    passages: requireInteger("passages", options.passages ?? Math.max(500, load === "alone" ? 0 : 2 * threads), 1),
    warmUp: requireInteger("warmUp", options.warmUp ?? (load === "alone" ? 0 : 2 * threads), 0),
    seed: options.seed ?? 1,
  };
}
