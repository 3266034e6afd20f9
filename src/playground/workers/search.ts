import type { Property } from "../../algorithms/algorithm.js";
import { type CheckOptions, type CheckResult, check } from "../../model/check.js";
import { checkFault } from "../../model/check-fault.js";
import type { RunsResult } from "../../model/check-runs.js";
import { faultOf } from "../scene.js";
import { count } from "../wording.js";
import type { Lock } from "./lock.js";
import type { Report } from "./reply.js";

/** Time has no limit, since the user can stop a search and a verdict should not depend on the machine. */
const MAX_MEGABYTES = 512;

export interface SearchScope {
  /** Default: all that the algorithm guarantees. */
  readonly property?: Property;
  readonly passages?: number;
}

export type SearchResult = CheckResult | RunsResult;

/** Exclusive requests are left out, as on the command line: they multiply the states. */
export function searchOptions({ options }: Lock, report: Report): CheckOptions {
  const onProgress: CheckOptions["onProgress"] = ({ states }) => report(`Searching: ${count(states, "state")}…`);
  return { ...options, exclusive: false, maxMegabytes: MAX_MEGABYTES, onProgress };
}

/** A fault and its repair are both judged at the fault's bounds, by the property that it breaks. */
export function search(lock: Lock, { property, passages }: SearchScope, report: Report): SearchResult {
  const fault = faultOf(lock.setup);
  const options = searchOptions(lock, report);
  if (fault) return checkFault({ ...fault, printed: lock.algorithm }, options);
  return check(lock.algorithm, { ...options, passages, properties: property && [property] });
}
