import { checkSchedule } from "../../model/check-runs.js";
import { ModelError } from "../../model/errors.js";
import { fittingSteps } from "../../model/run/fit.js";
import type { Move } from "../../model/run/moves.js";
import type { Finding, Run } from "../scene.js";
import { PROPERTY_WORDS } from "../wording.js";
import type { Lock } from "./lock.js";
import { Replay, runOptions } from "./replay.js";

const CHANGED = "The lock may have changed since the link was made.";

/** The page writes a session with every request, which shows when a call has changed its length. A person need not. */
function stepsThatFit(lock: Lock, schedule: readonly Move[]): number {
  const isRecorded = schedule.every(
    ({ thread }) => schedule.find((first) => first.thread === thread)?.session !== undefined,
  );
  const loosened = schedule.map((move) =>
    isRecorded || move.session !== undefined || move.choices ? move : move.thread,
  );
  return fittingSteps(lock.algorithm, loosened, runOptions(lock));
}

/** Whether a second round of the loop does what the first did. With no loop, somebody must be left asleep. */
function repeats(lock: Lock, schedule: readonly Move[], loopStart: number): boolean {
  const loop = schedule.slice(loopStart);
  const twice = [...schedule, ...loop];
  if (stepsThatFit(lock, twice) < twice.length) return false;
  const { events, execution } = new Replay(lock).follow(twice);
  if (loop.length === 0) return events.some(({ thread }) => execution.thread(thread).asleep);
  const texts = events.map(({ to, access }) => `${to} ${access?.text}`);
  return String(texts.slice(loopStart, schedule.length)) === String(texts.slice(schedule.length));
}

function stillShows(lock: Lock, schedule: readonly Move[], { property, loopStart }: Finding): boolean {
  if (loopStart !== undefined) return repeats(lock, schedule, loopStart);
  const properties = property === "invariant" ? [] : [property];
  try {
    return checkSchedule(lock.algorithm, schedule, { ...runOptions(lock), properties }).failure?.property === property;
  } catch (thrown) {
    // One run cannot show this property of this lock.
    if (thrown instanceof ModelError) return false;
    throw thrown;
  }
}

/** As much of a link's run as the lock can still do, and what to tell the reader if that is not all. */
export function fitRun(lock: Lock, run: Run): { run: Run; misfit?: string } {
  const { schedule, at, finding } = run;
  const steps = stepsThatFit(lock, schedule);
  if (steps < schedule.length) {
    return {
      run: { schedule: schedule.slice(0, steps), at: Math.min(at, steps) },
      misfit:
        `From step ${steps + 1} of ${schedule.length}, this link no longer fits ${lock.algorithm.name}. ${CHANGED} ` +
        "Its settings and the steps before that are kept.",
    };
  }
  if (finding === undefined || stillShows(lock, schedule, finding)) return { run };
  const { name } = PROPERTY_WORDS[finding.property];
  return {
    run: { schedule, at },
    misfit: `This link's steps can all be taken, but they no longer break ${name}. ${CHANGED}`,
  };
}
