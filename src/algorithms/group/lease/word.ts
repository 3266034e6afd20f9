/*
 * Each thread has one word, which says all that it is doing:
 *
 *   bit        meaning                                                        set by       cleared by
 *   LEASE      may set HELD: an idle lease, or a claim still being checked    owner        anyone (revoking)
 *   HELD       in the critical section                                        owner        owner
 *   SOLE       no other thread has a lease, so this one covers every session  owner        anyone
 *   WATCHED    somebody sleeps until this thread releases or stops waiting    anyone       owner, who then wakes them
 *   QUEUED     waiting, with a ticket                                         owner        owner
 *   CALLED     its session has been let in, so it goes before all tickets     that entrant owner
 *   DUE        its turn has come, or its caller's had, so newcomers queue     both of them owner
 *   RESERVED   queued for a session not yet named, behind its own hold        owner        owner
 *   LAPSED     did not come for a free lock, so it is ignored for now         next waiter  owner
 *   chances    how many more times it may lapse; 0 for a blocking waiter      owner        owner
 *   ticket     its place in the queue                                         owner        owner
 *
 * Exclusion rests on LEASE, HELD and SOLE alone. The other bits decide only who goes next and who sleeps.
 */
export const LEASE = 1 << 0;
export const HELD = 1 << 1;
export const WATCHED = 1 << 2;
export const QUEUED = 1 << 3;
export const DUE = 1 << 4;
export const CALLED = 1 << 5;
export const RESERVED = 1 << 6;
export const LAPSED = 1 << 7;
export const SOLE = 1 << 8;

const CHANCES_SHIFT = 9;
export const ONE_CHANCE = 1 << CHANCES_SHIFT;
export const MOST_CHANCES = 7;
/** A blocking waiter always comes when it is woken, so it is never passed over. */
export const NO_CHANCES = 0;
const TICKET_SHIFT = 12;
export const LAST_TICKET = 2 ** (32 - TICKET_SHIFT) - 1;

export const chancesOf = (word: number): number => (word >> CHANCES_SHIFT) & MOST_CHANCES;
export const ticketOf = (word: number): number => word >>> TICKET_SHIFT;
export const isWaiting = (word: number): boolean => (word & (QUEUED | LAPSED)) === QUEUED;
/** The part of a waiter's word that says where it stands. */
export const placeOf = (word: number): number => word & ~(LEASE | HELD | WATCHED | DUE);
export const queued = (ticket: number, chances: number): number =>
  QUEUED | (chances << CHANCES_SHIFT) | (ticket << TICKET_SHIFT);

const FLAGS = Object.entries({ LEASE, HELD, SOLE, WATCHED, QUEUED, DUE, CALLED, RESERVED, LAPSED });

export function formatWord(word: number): string {
  const flags = FLAGS.filter(([, bit]) => word & bit).map(([name]) => name);
  return (flags.join("+") || "none") + (word & QUEUED ? `#${ticketOf(word)}` : "");
}
