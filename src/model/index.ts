export {
  ABORTED,
  type Algorithm,
  EXCLUSIVE_SESSION,
  EXHAUSTED,
  type Property,
  type Protocol,
} from "../algorithms/algorithm.js";
export { GAVE_UP, type Memory, TIMED_OUT, WOKEN } from "../memory/memory.js";
export type { CheckOptions, CheckResult } from "./check.js";
export type { RandomOptions, RunsResult } from "./check-runs.js";
export { ModelError } from "./errors.js";
export type { Bounds } from "./run/bounds.js";
export type {
  CellView,
  ExecutionOptions,
  PassageRecord,
  ThreadView,
} from "./run/execution.js";
export type { Choice, Move, Schedule } from "./run/moves.js";
export type { Invariant, View, Violation } from "./run/safety.js";
export type { AccessEvent, Happening, StepEvent } from "./run/step-event.js";
export type { Phase } from "./run/thread-state.js";
export type { Failure } from "./search/graph.js";
export { check, checkRandomly, checkSchedule, Execution, simulate } from "./shipped.js";
export type { SimulateOptions, SimulateResult } from "./simulate.js";
