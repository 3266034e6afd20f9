import { type Cancel, later } from "../platform/timers.js";

const FIRST_NAP = 0.02;
const LONGEST_NAP = 4;

/** How long the `count`th nap of a polling wait lasts, in ms: a small share of the time already waited. */
export const napLength = (count: number): number => Math.min(FIRST_NAP * 1.15 ** count, LONGEST_NAP);

/**
 * The words on which threads really sleep, shared by all the locks of a process. A thread that waits for a cell sleeps on
 * the bell that the cell maps to. So whoever sees a worker die can wake every sleeper, without knowing a single lock.
 *
 * A bell counts its rings. A sleeper reads the count, then looks at its cell, and sleeps only while the count stands. A
 * waker changes the cell and then rings. So no wake-up is lost, and a ring meant for another cell only costs a look.
 */
export class Bells {
  /** One `waitAsync` for each bell serves all of this thread's listeners, since a pending one cannot be cancelled. */
  private readonly listening = new Map<number, { readonly rings: number; readonly listeners: Set<() => void> }>();

  /** The length of `counts` is a power of two. */
  constructor(private readonly counts: Int32Array) {}

  bellFor(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> 16) & (this.counts.length - 1);
  }

  rings(bell: number): number {
    return Atomics.load(this.counts, bell);
  }

  ring(bell: number): void {
    Atomics.add(this.counts, bell, 1);
    Atomics.notify(this.counts, bell);
  }

  ringAll(): void {
    for (let bell = 0; bell < this.counts.length; bell++) this.ring(bell);
  }

  wait(bell: number, rings: number, ms: number): void {
    Atomics.wait(this.counts, bell, rings, ms);
  }

  /** Calls `listener` from the event loop after the next ring, or sooner. `naps` counts the calls so far in this wait. */
  listen(bell: number, rings: number, naps: number, listener: () => void): Cancel {
    if (typeof Atomics.waitAsync !== "function") return later(napLength(naps), listener);
    const known = this.listening.get(bell);
    const entry = known?.rings === rings ? known : { rings, listeners: new Set<() => void>() };
    if (entry !== known) {
      Promise.resolve(Atomics.waitAsync(this.counts, bell, rings).value).then(() => {
        if (this.listening.get(bell) === entry) this.listening.delete(bell);
        for (const each of entry.listeners) each();
      });
      this.listening.set(bell, entry);
    }
    entry.listeners.add(listener);
    return () => entry.listeners.delete(listener);
  }
}
