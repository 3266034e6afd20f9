import { catalogue } from "../../../dist/internal.js";
import { type Edit, mutate } from "../../support/mutate.js";

export const QUEUE = "src/algorithms/mutex/abortable-fcfs.ts";
export const TICKETS = "src/algorithms/parts/tickets.ts";
export const LINKED_WORD = "src/algorithms/parts/linked-word.ts";

export const shipped = (name) => catalogue.find((entry) => entry.name === name);

/** A shipped lock with `edits` to its own file, or to the file that an edit names. */
export const mutant = (name, ...edits: Edit[]) =>
  mutate(name, name === "abortable-fcfs" ? QUEUE : `src/algorithms/group/${name}.ts`, ...edits);

const standIn = 'import { queueCells, fcfsQueue } from "../../../test/algorithms/group/atomic-queue.js";';

/** The edits that put the atomic queue in the place of `abortable-fcfs`. */
export const ATOMIC_QUEUE: Edit[] = [
  ["export function queueCells(", `${standIn} export { queueCells, fcfsQueue }; function unusedCells(`, QUEUE],
  ["export function fcfsQueue(", "function unusedQueue(", QUEUE],
];

/** A queue whose head is never told. Threads get in only by a lock's other branches, which leaves few states. */
export const SILENT_QUEUE: Edit = [
  "export function fcfsQueue(",
  `export const fcfsQueue = () => ({ mayJoin: () => true, join: () => 1, isHead: () => false, leave() {} });
   function unusedQueue(`,
  QUEUE,
];

export const overAtomicQueue = (name) => mutant(name, ...ATOMIC_QUEUE);
export const OVER_THE_QUEUE = ["dh-fcfs", "dh-fair", "dh-high-concurrency", "dh-two-session", "dh-tournament"];
