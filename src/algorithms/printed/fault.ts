import type { Algorithm, Property } from "../algorithm.js";

/** A fault in an algorithm's printed text. For the checker only: no lock can be built from one. */
export interface Fault {
  /** Unique among all faults, such as `em2-two-holders`. */
  readonly id: string;
  /** The name of the repaired algorithm in the catalogue. */
  readonly algorithm: string;
  readonly title: string;
  /** Where it is printed, and what goes wrong. */
  readonly description: string;
  readonly repair: string;
  /** `invariant` is a bound that the algorithm asserts for itself. */
  readonly violates: Property | "invariant";
  /** The algorithm with this fault in it. */
  readonly printed: Algorithm;
  /** The smallest case that shows it. */
  readonly bounds: { readonly threads: number; readonly sessions?: number; readonly passages?: number };
  /** Where a search cannot reach the fault: the thread that takes each step. */
  readonly schedule?: readonly number[];
}
