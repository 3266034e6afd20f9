import type { Algorithm } from "../../algorithms/algorithm.js";
import { declareLeaseCells, type LeaseCells } from "../../algorithms/group/lease/cells.js";
import { newLease } from "../../algorithms/group/lease/lease.js";
import { oncePerThread } from "../../platform/host.js";

/** Without the catalogue's description, which a bundle of the classes does not need. */
const lease: Algorithm<LeaseCells> = { name: "lease", kind: "group", cells: declareLeaseCells, protocol: newLease };

/** The algorithms that have a name in this thread. The main entry adds the published ones. */
export const shipped = oncePerThread("algorithms", () => new Map<string, Algorithm>([["lease", lease]]));
