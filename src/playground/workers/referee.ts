import type { StepEvent } from "../../model/run/step-event.js";
import type { Goal } from "../challenges/challenge.js";
import type { Finding } from "../scene.js";
import type { Replay } from "./replay.js";

/** Whether a run has met a puzzle's goal, or else why one that looks close has not. */
export interface Ruling {
  readonly finding?: Finding;
  readonly nudge?: string;
}

const endsRequest = ({ after }: StepEvent): boolean =>
  after.some((happening) => happening === "enter" || happening === "abort" || happening === "exhausted");

/**
 * Judges the end of a run by the checker's definitions. Something lasts for ever if the run is back in an earlier
 * state, since the steps in between can then repeat. They must be fair: each thread that has to move moves in them.
 */
export function rule(goal: Goal, { execution, events, states }: Replay): Ruling {
  if (goal === "exclusion") return execution.violation?.property === goal ? { finding: { property: goal } } : {};

  const threads = Array.from({ length: execution.bounds.threads }, (_, thread) => thread);
  const busy = threads.filter((thread) => execution.thread(thread).phase !== "idle");
  const obliged = busy.filter((thread) => execution.moves(thread).some(({ choices }) => !choices?.includes("give-up")));
  let nudge: string | undefined;
  for (let loopStart = events.length; loopStart >= 0 && busy.length > 0; loopStart--) {
    if (states[loopStart] !== states.at(-1)) continue;
    const loop = events.slice(loopStart);
    const served = loop.filter(endsRequest).map(({ thread }) => thread);
    const isStuck = goal === "deadlock-freedom" ? served.length === 0 : busy.some((thread) => !served.includes(thread));
    if (!isStuck) continue;
    const resting = obliged.find((thread) => !loop.some((event) => event.thread === thread));
    if (resting === undefined) return { finding: { property: goal, loopStart } };
    if (loop.length > 0)
      nudge = `The run is going round, but T${resting} has had no step in that round, so it may only be slow.`;
  }
  return { nudge };
}
