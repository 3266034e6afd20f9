import type { AsyncPassage, Attached, Passage, Session, Step } from "../contenders/contender.js";
import { Unavailable } from "../unavailable.js";
import { PHASE, WARMING } from "./messages.js";
import { SCHEDULE_LENGTH } from "./workload.js";

/** Short, so that V8 compiles the whole batch and not only its loop. Node 24 can take a second to recover from that. */
const WARMING_BATCH = 8;

/** Goes through the schedule once, or until the phase changes, and returns the number of passages. */
export type Batch = (phase: number) => number | Promise<number>;

/** What a caller does around the lock. */
export interface Steps {
  /** Just before each request. The throughput loop has none. */
  readonly asking?: (session: Session) => void;
  readonly inside: Step;
  readonly idle: Step;
}

export function blockingPassage(lock: Attached, inside: Step): Passage {
  if (lock.blocking === undefined) throw new Unavailable("it has no blocking call");
  return lock.blocking(inside);
}

export function asyncPassage(lock: Attached, inside: Step): AsyncPassage {
  if (lock.async === undefined) throw new Unavailable("it has no async call");
  return lock.async(inside);
}

/*
 * Every contender runs in these two loops. They read the phase without `Atomics`, which would cost as much as half a
 * passage; a stale read only delays the stop until the end of the batch.
 */

export function blockingBatch(lock: Attached, steps: Steps, schedule: Session[], control: Int32Array): Batch {
  const { asking, inside, idle } = steps;
  const pass = announced(blockingPassage(lock, inside), asking);
  let start = 0;
  return (phase) => {
    const length = phase === WARMING ? WARMING_BATCH : SCHEDULE_LENGTH;
    const first = start;
    let done = 0;
    while (done < length && control[PHASE] === phase) {
      pass(schedule[(first + done++) % SCHEDULE_LENGTH] as Session);
      idle();
    }
    start = (first + done) % SCHEDULE_LENGTH;
    return done;
  };
}

export function asyncBatch(lock: Attached, steps: Steps, schedule: Session[], control: Int32Array): Batch {
  const { asking, inside, idle } = steps;
  const { enter, leave } = asyncPassage(lock, inside);
  const request = announced(enter, asking);
  return async (phase) => {
    let done = 0;
    while (done < SCHEDULE_LENGTH && control[PHASE] === phase) {
      const leaving = leave(await request(schedule[done++] as Session));
      if (leaving !== undefined) await leaving;
      const idling = idle();
      if (idling !== undefined) await idling;
    }
    return done;
  };
}

function announced<Result>(call: (session: Session) => Result, asking: Steps["asking"]): (session: Session) => Result {
  if (asking === undefined) return call;
  return (session) => {
    asking(session);
    return call(session);
  };
}
