import { GroupMutex, type Hold, type LockHandle, Mutex } from "../../index.js";

/** The words that the page and its workers share. Each thread has one more, from `INSIDE` on. */
export const SIGNAL = 0;
export const INSIDE = 1;
export const [READY, GO, STOP] = [0, 1, 2];

/** Looks at the other threads in each hold: the critical section's work, and enough of it for a race to show. */
const LOOKS = 4;

export interface ContendJob {
  readonly kind: "contend";
  readonly board: Int32Array;
  readonly me: number;
  /** Not 0. Under a mutex every thread has its own. */
  readonly session: number;
  /** With neither, there is no lock. */
  readonly group?: LockHandle<"GroupMutex">;
  readonly mutex?: LockHandle<"Mutex">;
}

export interface Tally {
  readonly passages: number;
  /** Passages in which the thread saw one of another session inside. */
  readonly conflicts: number;
}

function wayIn({ group, mutex, session }: ContendJob): () => Hold | undefined {
  const groupLock = group && GroupMutex.from(group);
  const lock = mutex && Mutex.from(mutex);
  return () => (groupLock ? groupLock.acquireSync(session) : lock?.acquireSync());
}

function seesRival(board: Int32Array, session: number): boolean {
  let seen = false;
  for (let look = 0; look < LOOKS; look++) {
    for (let word = INSIDE; word < board.length; word++) {
      const theirs = Atomics.load(board, word);
      seen ||= theirs !== 0 && theirs !== session;
    }
  }
  return seen;
}

/** One real thread's part in a race: passes through the lock from `GO` until `STOP`. */
export function contend(job: ContendJob, reportReady: () => void): Tally {
  const { board, me, session } = job;
  const acquire = wayIn(job);
  let [passages, conflicts] = [0, 0];
  reportReady();
  Atomics.wait(board, SIGNAL, READY);
  while (Atomics.load(board, SIGNAL) === GO) {
    const hold = acquire();
    Atomics.store(board, INSIDE + me, session);
    if (seesRival(board, session)) conflicts++;
    Atomics.store(board, INSIDE + me, 0);
    hold?.release();
    passages++;
  }
  return { passages, conflicts };
}
