// A heat is a set of entries whose processes are alive together and take turns, so that their ratios can be trusted.
import { type Entry, keyOf } from "./entry.js";

/** Processes that are alive at once may hold about this many threads between them. */
const THREADS_AT_ONCE = 256;

export function heatsByThreads(entries: readonly Entry[]): Entry[][] {
  const heats: Entry[][] = [];
  for (const entry of entries) {
    const { threads } = entry.load;
    const heat = heats.findLast(([first]) => first?.load.threads === threads);
    if (heat && heat.length * threads < THREADS_AT_ONCE) heat.push(entry);
    else heats.push([entry]);
  }
  return heats;
}

/** The smallest heats that keep each comparison within one: the fewer take turns, the closer in time their runs are. */
export function heatsByComparison(comparisons: readonly (readonly Entry[])[]): Entry[][] {
  let heats: Entry[][] = [];
  for (const compared of comparisons) {
    const keys = compared.map(keyOf);
    const joined = heats.filter((heat) => heat.some((entry) => keys.includes(keyOf(entry))));
    heats = [...heats.filter((heat) => !joined.includes(heat)), [...joined.flat(), ...compared]];
  }
  return heats;
}
