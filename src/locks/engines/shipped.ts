import type { Algorithm } from "../../algorithms/algorithm.js";
import { lease } from "../../algorithms/group/lease/lease.js";
import { oncePerThread } from "../../platform/host.js";

/** The algorithms that have a name in this thread. The main entry adds the published ones. */
export const shipped = oncePerThread("algorithms", () => new Map<string, Algorithm>([["lease", lease]]));
