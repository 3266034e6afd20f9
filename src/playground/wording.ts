import type { Property } from "../algorithms/algorithm.js";
import type { Phase } from "../model/run/thread-state.js";

export const PROPERTY_WORDS: Record<Property | "invariant", { readonly name: string; readonly meaning: string }> = {
  exclusion: { name: "exclusion", meaning: "Conflicting threads are never inside together." },
  "deadlock-freedom": { name: "deadlock freedom", meaning: "If threads want in, one of them gets in." },
  "starvation-freedom": { name: "starvation freedom", meaning: "Every thread that wants in gets in." },
  "bounded-exit": { name: "bounded exit", meaning: "Leaving never waits for another thread." },
  "bounded-abort": { name: "bounded abort", meaning: "Giving up never waits for another thread." },
  "concurrent-occupancy": {
    name: "concurrent occupancy",
    meaning: "With no conflict about, a thread gets in even if nobody leaves.",
  },
  "concurrent-entering": { name: "concurrent entering", meaning: "With no conflict about, entering never waits." },
  "strong-concurrent-entering": {
    name: "strong concurrent entering",
    meaning: "A thread that passes its doorway before any rival starts never waits.",
  },
  fcfs: { name: "first come, first served", meaning: "Nobody enters ahead of a rival that passed its doorway first." },
  fife: { name: "first in, first enabled", meaning: "Once a later friend is inside, an earlier one need not wait." },
  "bounded-overtaking": { name: "bounded overtaking", meaning: "A waiter is overtaken only so many times." },
  invariant: { name: "its own invariant", meaning: "A bound that the algorithm asserts for itself holds." },
};

/** A phase, or asleep in whichever. */
export type Activity = Phase | "asleep";

const ACTIVITY_NAMES: Partial<Record<Activity, string>> = { doorway: "entering", critical: "inside" };

export const activityName = (activity: Activity): string => ACTIVITY_NAMES[activity] ?? activity;

export const count = (amount: number, noun: string): string =>
  `${Math.round(amount).toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
