import { requireAmount, requireInteger } from "../errors.js";
import type { Graph } from "./graph.js";
import { findGrowth, type Growth } from "./growth.js";

const MEGABYTE = 2 ** 20;
/** Automata live on the JavaScript heap, which has a limit of its own. */
const MAX_HEAP_BYTES = 1024 * MEGABYTE;

/** A search of this size has taken a few seconds, and has found any failure that is near the start. */
const LOOK_FOR_GROWTH_AT = 48 * MEGABYTE;

export type Limit = "states" | "time" | "memory" | "growth";

/** Why a search is incomplete. */
export interface Stop {
  readonly stoppedBy?: Limit;
  /** Set if a cell keeps growing, so that no limit would be high enough. */
  readonly growing?: Growth;
}

/** How far a search may go. */
export interface Limits {
  /**
   * Limits at which the search stops as incomplete. By default only memory has one, of 2048. Without `maxStates` it also
   * stops, within seconds, if a cell keeps growing.
   */
  readonly maxStates?: number;
  readonly maxSeconds?: number;
  readonly maxMegabytes?: number;
  /** Called every few thousand states. */
  readonly onProgress?: (progress: { states: number; depth: number; seconds: number }) => void;
}

/** Holds the searches of one check to their limits. Its clock starts when it is made. */
export class Budget {
  readonly maxStates: number;
  /** Looked for once, when a search gets large, or is stopped in an algorithm that has no limit on counters. */
  private growing: Growth | undefined;
  private hasLookedForGrowth = false;
  private readonly maxSeconds: number;
  private readonly maxBytes: number;
  private readonly started = performance.now();

  constructor(private readonly limits: Limits) {
    this.maxStates = requireInteger("maxStates", limits.maxStates ?? 2 ** 28, 1);
    this.maxSeconds = requireAmount("maxSeconds", limits.maxSeconds ?? Number.MAX_VALUE);
    this.maxBytes = requireAmount("maxMegabytes", limits.maxMegabytes ?? 2048) * MEGABYTE;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  report({ size, levels }: Graph): void {
    this.limits.onProgress?.({ states: size, depth: levels.length - 1, seconds: this.seconds });
  }

  /** `moreBytes` is what the work on the graph needs besides the graph. */
  limitReached(graph: Graph, moreBytes: number): Limit | undefined {
    const limit = graph.size > this.maxStates ? "states" : this.shortage(graph, moreBytes);
    const { instance } = graph.space;
    const isSuspect = graph.bytes > LOOK_FOR_GROWTH_AT || (limit && !instance.algorithm.checkedCounterLimit);
    if (isSuspect && !this.hasLookedForGrowth) {
      this.hasLookedForGrowth = true;
      this.growing = findGrowth(instance);
    }
    return limit ?? (this.growing && this.limits.maxStates === undefined ? "growth" : undefined);
  }

  explain(stoppedBy: Limit): Stop {
    return { stoppedBy, ...(this.growing && { growing: this.growing }) };
  }

  /** As `limitReached`, for work that adds no states. */
  shortage(graph: Graph, moreBytes: number): Limit | undefined {
    if (graph.bytes + moreBytes > this.maxBytes || graph.space.heapBytes > MAX_HEAP_BYTES) return "memory";
    return this.seconds > this.maxSeconds ? "time" : undefined;
  }
}
