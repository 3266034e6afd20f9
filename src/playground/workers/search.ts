import type { Property } from "../../algorithms/algorithm.js";
import { type CheckOptions, type CheckResult, check } from "../../model/check.js";
import { checkFault } from "../../model/check-fault.js";
import type { RunsResult } from "../../model/check-runs.js";
import { parseLink } from "../link.js";
import { algorithmOf } from "../scene.js";

/** Time has no limit, since the user can stop a search and a verdict should not depend on the machine. */
const MAX_MEGABYTES = 512;
const SECONDS_BETWEEN_REPORTS = 0.1;

export interface SearchJob {
  readonly kind: "search";
  /** The setup, as a link holds it. */
  readonly link: string;
  /** Default: all that the algorithm guarantees. */
  readonly property?: Property;
  readonly passages?: number;
}

export type SearchResult = CheckResult | RunsResult;

/** A fault and its repair are both judged at the fault's bounds, by the property that it breaks. */
export function search({ link, property, passages }: SearchJob, report: (states: number) => void): SearchResult {
  const { setup } = parseLink(link);
  const { entry, erratum, threads, sessions, sleeps } = setup;
  let reportedAt = 0;
  const onProgress: CheckOptions["onProgress"] = ({ states, seconds }) => {
    if (seconds - reportedAt < SECONDS_BETWEEN_REPORTS) return;
    reportedAt = seconds;
    report(states);
  };
  const options = { maxMegabytes: MAX_MEGABYTES, threads, sessions, sleeps, onProgress };
  if (erratum) return checkFault({ ...erratum.fault, printed: algorithmOf(setup) }, options);
  return check(entry, { ...options, passages, properties: property && [property] });
}
