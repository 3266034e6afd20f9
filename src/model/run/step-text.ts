import { EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import type { Happening, StepEvent } from "./step-event.js";

const TEXTS: Record<Happening, string> = {
  request: "requests",
  leave: "leaves critical section",
  "start-recovery": "recovery starts",
  "time-out": "sleep times out",
  wake: "wakes up",
  "give-up": "gives up",
  "end-turn": "turn is over",
  doorway: "passes doorway",
  sleep: "falls asleep",
  enter: "ENTERS critical section",
  abort: "withdrawn",
  exhausted: "refused: counter at limit",
  exit: "idle again",
  crash: "DIES",
  recovered: "recovered",
  stall: "stalls for ever",
};

/** In words, such as `requests session 2`. A mutex has no sessions to name. */
export function happeningText(happening: Happening, { session }: StepEvent, kind: "group" | "mutex"): string {
  if (happening !== "request") return TEXTS[happening];
  if (kind === "mutex") return "requests the lock";
  return session === EXCLUSIVE_SESSION ? "requests exclusively" : `requests session ${session}`;
}
