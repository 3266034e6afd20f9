import type { StepEvent } from "./step-event.js";

const LONGEST_ROUND = 64;

/** Whole repeats of a round of steps that is shown just before, and that found the same values and changed nothing. */
export interface Spin {
  readonly rounds: number;
  /** The positions of all its steps among the events. Other threads' steps may lie between them. */
  readonly indices: readonly number[];
}

/** One step of a run, or a spin that begins with it. */
export interface Row {
  readonly index: number;
  readonly event: StepEvent;
  readonly spin?: Spin;
}

/** The steps of a run in order, with each thread's spinning folded into one row. */
export function foldSpins(events: readonly StepEvent[]): Row[] {
  const rows: (Row | undefined)[] = events.map((event, index) => ({ index, event }));
  for (const thread of new Set(events.map((event) => event.thread))) {
    const own = [...events.keys()].filter((index) => events[index]?.thread === thread);
    const keys = own.map((index) => keyOf(events[index] as StepEvent));
    for (let at = 1; at < own.length; at++) {
      const repeat = repeatAt(keys, at);
      if (!repeat) continue;
      const indices = own.slice(at, at + repeat.steps);
      const first = rows[indices[0] as number] as Row;
      for (const index of indices) rows[index] = undefined;
      rows[first.index] = { ...first, spin: { rounds: repeat.rounds, indices } };
      at += repeat.steps - 1;
    }
  }
  return rows.filter((row) => row !== undefined);
}

/** Such as `spins 3 more times (6 steps)`. */
export function spinText({ rounds, indices }: Spin): string {
  const steps = indices.length > rounds ? ` (${indices.length} steps)` : "";
  return `spins ${rounds === 1 ? "once more" : `${rounds} more times`}${steps}`;
}

/** Equal for two steps that do the same. Undefined for one that changes something. */
function keyOf({ from, to, before, access, after, woke }: StepEvent): string | undefined {
  const changes = access && (access.before !== access.after || (access.route && access.wrote));
  return changes || from !== to || from === "idle" || woke.length > 0
    ? undefined
    : `${before} ${access?.text} ${after}`;
}

/** The longest stretch from `at` that repeats the steps before it, if that is more than one step. */
function repeatAt(keys: readonly (string | undefined)[], at: number): { rounds: number; steps: number } | undefined {
  let best: { rounds: number; steps: number } | undefined;
  for (let period = 1; period <= Math.min(at, LONGEST_ROUND); period++) {
    let end = at;
    while (keys[end] !== undefined && keys[end] === keys[end - period]) end++;
    const rounds = Math.floor((end - at) / period);
    if (rounds * period > (best?.steps ?? 1)) best = { rounds, steps: rounds * period };
  }
  return best;
}
