import { catalogue } from "../../../dist/internal.js";
import { type Edit, mutate } from "../../support/mutate.js";

export const QUEUE = "src/algorithms/mutex/abortable-fcfs.ts";
export const TICKETS = "src/algorithms/parts/tickets.ts";
export const LINKED_WORD = "src/algorithms/parts/linked-word.ts";

export const shipped = (name) => catalogue.find((entry) => entry.name === name);

/** A shipped lock with `edits` to its own file, or to the file that an edit names. */
export const mutant = (name, ...edits: Edit[]) =>
  mutate(name, name === "abortable-fcfs" ? QUEUE : `src/algorithms/group/${name}.ts`, ...edits);

/** The edits that put a stand-in from this folder in the place of `abortable-fcfs`. */
const standIn = (file): Edit[] => [
  [
    "export function queueCells(",
    `import { queueCells, fcfsQueue } from "../../../test/algorithms/group/${file}.js";
     export { queueCells, fcfsQueue };
     function unusedCells(`,
    QUEUE,
  ],
  ["export function fcfsQueue(", "function unusedQueue(", QUEUE],
];

export const ATOMIC_QUEUE = standIn("atomic-queue");
export const LOCAL_QUEUE = standIn("local-queue");

export const overAtomicQueue = (name) => mutant(name, ...ATOMIC_QUEUE);
export const OVER_THE_QUEUE = ["dh-fcfs", "dh-fair", "dh-high-concurrency", "dh-two-session", "dh-tournament"];
