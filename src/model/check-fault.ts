import type { Fault } from "../algorithms/printed/fault.js";
import { type CheckOptions, type CheckResult, check } from "./check.js";
import { checkSchedule, type RunsResult } from "./check-runs.js";

/** Shows a fault in print at its smallest case, or at `overrides`. One that comes with a schedule is replayed. */
export function checkFault(fault: Fault, overrides: CheckOptions = {}): CheckResult | RunsResult {
  const { printed, bounds, violates, schedule } = fault;
  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
  // The printed algorithms have no way to give up.
  const options: CheckOptions = {
    aborts: false,
    properties: violates === "invariant" ? [] : [violates],
    ...bounds,
    ...given,
  };
  return schedule && options.threads === bounds.threads
    ? checkSchedule(printed, schedule, options)
    : check(printed, options);
}
