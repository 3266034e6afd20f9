import { check } from "../../../dist/model.js";
import type { Edit } from "../../support/mutate.js";
import { ATOMIC_QUEUE, LINKED_WORD, mutant, TICKETS } from "./variants.js";

/** Threads that each keep to one session, with a limit on each one's passages. */
export const cast = (sessions, passages, more = {}) => ({
  threads: sessions.length,
  sessionsOf: sessions.map((session) => [session].flat()),
  passages,
  aborts: false,
  ...more,
});

/** A thread that got in by another branch leaves the queue, unless it has become the head, and then keeps the lock. */
const keepsTheLock: Edit[] = [
  ["return place;", "return rivals.length === 0 ? -place : place;"],
  ["queue.leave(place);", "if (place > 0 || !queue.isHead(-place)) queue.leave(Math.abs(place));"],
];
const keepsTheLockOfTwo: Edit[] = [
  ["if (isIn) return { session, place };", "if (isIn) return { session, place: hasRivals ? place : -place };"],
  keepsTheLock[1],
];
const leavesEarly: Edit[] = [
  ["queue.leave(place);", ""],
  ["return place;", "{ queue.leave(place); return place; }"],
];
const leavesEarlyOfTwo: Edit[] = [leavesEarly[0], ["if (isIn) return", "queue.leave(place); if (isIn) return"]];

const FIGURES_2_AND_3 = ["dh-fcfs", "dh-fair", "dh-high-concurrency"];
const DEADLOCK = "deadlock-freedom";

export interface Mutant {
  name: string;
  change: string;
  edits: Edit[];
  /** Edits that the sound lock gets too. */
  base?: Edit[];
  breaks: string;
  bounds: object;
}

const overStandIn = (name, change, edits, breaks, bounds): Mutant => ({
  ...asShipped(name, `${change}, over the atomic queue`, edits, breaks, bounds),
  base: ATOMIC_QUEUE,
});
const asShipped = (name, change, edits, breaks, bounds): Mutant => ({ name, change, edits, breaks, bounds });

const ordinary: Mutant[] = [
  ...[...FIGURES_2_AND_3, "dh-two-session"].flatMap((name) => {
    const [keeps, leaves] =
      name === "dh-two-session" ? [keepsTheLockOfTwo, leavesEarlyOfTwo] : [keepsTheLock, leavesEarly];
    return [
      overStandIn(name, "with an abort that does not pass the lock on", keeps, DEADLOCK, cast([1, 1, 2], 1)),
      overStandIn(name, "leaving the queue when the race ends", leaves, "exclusion", cast([1, 2], 1)),
    ];
  }),
  overStandIn(
    "dh-fair",
    "with a constant passage number",
    [["memory.fold(unusedPassage)", "1"]],
    "exclusion",
    cast([[1, 2], 1], [2, 1]),
  ),
  overStandIn(
    "dh-high-concurrency",
    "without its second wait",
    [["outwait([other])", "true"]],
    "exclusion",
    cast([1, 1, 2], 1),
  ),
  overStandIn(
    "dh-two-session",
    "without its first closing of the gate",
    [["if (gate !== CLOSED) memory.compareAndSwap(theirGate, gate, CLOSED);", ""]],
    "exclusion",
    cast([1, 1, 2], [1, 1, 2]),
  ),
  overStandIn(
    "dh-two-session",
    "without its second closing of the gate",
    [["memory.compareAndSwap(theirGate, OPEN, CLOSED);", ""]],
    "exclusion",
    cast([1, 1, 2], [1, 1, 2]),
  ),

  asShipped(
    "bakery-gme-faa",
    "passing on ticket 0",
    [["theirs !== NO_TICKET &&", "theirs === NO_TICKET ||"]],
    "exclusion",
    cast([1, 2], 1),
  ),
  asShipped(
    "bakery-gme-faa",
    "comparing tickets as if they never wrapped",
    [["acrossTheWrap ? ticket > other : ticket < other", "ticket < other", TICKETS]],
    "exclusion",
    cast([1, 2], undefined),
  ),
  asShipped(
    "bakery-gme-faa",
    "wrapping past an old ticket",
    [["memory.load(returnedTo((zone + 2) % ZONES)) === 0", "true", TICKETS]],
    "exclusion",
    cast([1, [1, 2]], [1, 9]),
  ),
  asShipped(
    "bakery-gme-bounded",
    "changing colour after number 1",
    [["numberIn(ticket) !== 1 && ", ""]],
    "exclusion",
    cast([1, 1, 2], [1, 2, 1]),
  ),
  asShipped(
    "joung",
    "with its two scans swapped",
    [["noneInCs(session) && noSuccessor(session)", "noSuccessor(session) && noneInCs(session)"]],
    "exclusion",
    cast([1, 1, 2], 1),
  ),
  asShipped("jpt", "counting modulo 2", [["TURNS = 12", "TURNS = 2"]], DEADLOCK, cast([1, 1, 2], [1, 3, 1])),
  asShipped(
    "hadzilacos",
    "without its bypass",
    [["for (const mate of mates) memory.store(bypassOf(mate, me), 1);", ""]],
    DEADLOCK,
    cast([1, [1, 2]], [1, 5]),
  ),

  asShipped("abortable-fcfs", "refreshing a node once", [["refresh() || refresh()", "refresh()"]], DEADLOCK, {
    threads: 2,
    passages: 1,
  }),
  asShipped(
    "abortable-fcfs",
    "whose root forgets its owner",
    [["node === ROOT && value !== 0", "false && value !== 0"]],
    "exclusion",
    { threads: 2, passages: 1 },
  ),
  asShipped(
    "abortable-fcfs",
    "granting without a second look at the root",
    [[" && readOwner() === owner", ""]],
    "exclusion",
    { threads: 2, passages: [1, 2] },
  ),
  asShipped(
    "abortable-fcfs",
    "whose versions may return to a pinned era",
    [[" && memory.load(word.pinsOf(era)) === 0", "", LINKED_WORD]],
    DEADLOCK,
    { threads: 2, passages: [1, 2] },
  ),
];

const isOverAQueue = ({ name }: Mutant) => name.startsWith("dh-") || name === "abortable-fcfs";

export const mutants = ordinary.filter((each) => !isOverAQueue(each));

/** These take too many states to catch in the quick suite. */
export const stubbornMutants: Mutant[] = [
  ...ordinary.filter(isOverAQueue),
  asShipped("jpt", "counting modulo 4", [["TURNS = 12", "TURNS = 4"]], DEADLOCK, cast([1, [1, 2], 2], [1, 5, 1])),
  overStandIn(
    "dh-fair",
    "trusting a note without a second look",
    [["if (memory.load(statusOf(other)) === status) return true;", "return true;"]],
    "exclusion",
    cast([[1, 2], 1, 2], [2, 1, 1]),
  ),
];

/** Searches a mutant's lock at the mutant's bounds, with `edits` or with none. */
export async function search({ name, base = [], breaks, bounds }: Mutant, edits: Edit[] = []) {
  return check(await mutant(name, ...base, ...edits), { ...bounds, properties: [breaks] });
}
