import { catalogued } from "../algorithm.js";
import { drawModulo } from "../parts/wrapping-counter.js";
import { MAX_SESSION } from "./sessions.js";

const NONE = 0;

/**
 * Blelloch, Cheng and Gibbons (2003). A session is a room, with three counts: tickets drawn, granted and done. Opening
 * a room grants every ticket drawn so far, and the last of those to leave opens the next room that has waiters.
 *
 * A thread that finds its own room open waits for the next opening, even if nobody wants another room.
 */
export const rooms = catalogued({
  name: "rooms",
  kind: "group",
  summary: "Sessions open in turn, each for the threads that were waiting for it. Latecomers wait for its next turn.",
  source: "Blelloch, Cheng and Gibbons (2003)",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add"],
  space: "O(M)",
  remoteReferences: { dsm: "unbounded", cc: "O(M)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit"],
  lacks: ["concurrent-occupancy", "concurrent-entering", "strong-concurrent-entering", "fcfs"],
  // A room stays open until every granted ticket is done, so a ticket cannot be given up.
  abortable: false,
  recoverable: false,
  maxSessions: MAX_SESSION,
  needsSessions: true,

  // Rooms count from 1, as sessions do.
  cells: (declare, { sessions }) => ({
    active: declare.global("active", { format: (room) => (room === NONE ? "NONE" : String(room)) }),
    drawnFor: declare.globalArray("wait", sessions + 1),
    grantedFor: declare.globalArray("grant", sessions + 1),
    doneFor: declare.globalArray("done", sessions + 1),
  }),

  protocol(memory, { active, drawnFor, grantedFor, doneFor }, { threads, sessions }) {
    // A ticket in use is within N of its room's grant, on one side or the other, so 2N numbers tell them apart.
    const modulus = 2 * threads;
    const drawn = (room: number): number => memory.fold(() => memory.load(drawnFor(room)) % modulus);
    const grant = (room: number): void => memory.store(grantedFor(room), drawn(room));
    const hasWaiters = (room: number): boolean => memory.fold(() => drawn(room) !== memory.load(grantedFor(room)));

    function tryToGoIn(room: number, ticket: number): boolean {
      const isGranted = (): boolean => (ticket - memory.load(grantedFor(room)) + modulus) % modulus >= threads;
      if (memory.fold(isGranted)) return true;
      if (memory.fold(() => memory.load(active) === NONE && memory.compareAndSwap(active, NONE, room) === NONE)) {
        grant(room);
        return true;
      }
      memory.backOff();
      return false;
    }

    function openNextAfter(room: number): void {
      for (let step = 0; step < sessions; step++) {
        const next = ((room + step) % sessions) + 1;
        if (!hasWaiters(next)) continue;
        memory.store(active, next);
        grant(next);
        return;
      }
      memory.store(active, NONE);
    }

    return {
      enter(room: number): number {
        const ticket = drawModulo(memory, drawnFor(room), modulus);
        memory.passDoorway();
        memory.repeat(() => tryToGoIn(room, ticket));
        return room;
      },

      exit(room: number): void {
        // Before this thread counts itself out, after which the room may close and open again.
        const granted = memory.load(grantedFor(room));
        const done = (drawModulo(memory, doneFor(room), modulus) + 1) % modulus;
        if (done === granted) openNextAfter(room);
      },
    };
  },
});
