import type { Algorithm } from "../../algorithms/algorithm.js";
import { GroupMutex, type Hold, type LockHandle, Mutex } from "../../index.js";
import { entryOf, type Setup } from "../scene.js";
import { loadCode } from "./own-code.js";

export const [READY, GO, STOP] = [0, 1, 2];

/** Looks at the other threads in each hold: the critical section's work, and enough of it for a race to show. */
const LOOKS = 4;

/** What the threads of a race share. The counts are here, and not in a message, since a thread may never return. */
export interface Board {
  readonly signal: Int32Array;
  /** By thread: the session in which it is inside, or 0. */
  readonly inside: Int32Array;
  readonly passages: Int32Array;
  /** Passages in which the thread saw one of another session inside. */
  readonly conflicts: Int32Array;
}

export interface Entrant {
  readonly setup: Setup;
  readonly board: Board;
  readonly me: number;
  /** Not 0. Under a mutex every thread has its own. */
  readonly session: number;
  /** Without it, there is no lock. */
  readonly handle?: LockHandle;
}

/** A printed form cannot be run, only its repair. */
export async function realAlgorithm(setup: Setup): Promise<Algorithm> {
  return (setup.code === undefined ? entryOf(setup) : await loadCode(setup.code, "free")) as Algorithm;
}

async function wayIn({ setup, handle, session }: Entrant): Promise<() => Hold | undefined> {
  if (handle === undefined) return () => undefined;
  const algorithm = await realAlgorithm(setup);
  if (algorithm.kind === "mutex") {
    const mutex = Mutex.from(handle as LockHandle<"Mutex">, { algorithm });
    return () => mutex.acquireSync();
  }
  const group = GroupMutex.from(handle as LockHandle<"GroupMutex">, { algorithm });
  return () => group.acquireSync(session);
}

function seesRival(inside: Int32Array, session: number): boolean {
  let seen = false;
  for (let look = 0; look < LOOKS; look++) {
    for (let thread = 0; thread < inside.length; thread++) {
      const theirs = Atomics.load(inside, thread);
      seen ||= theirs !== 0 && theirs !== session;
    }
  }
  return seen;
}

/** One real thread's part in a race: passes through the lock from `GO` until `STOP`. */
export async function contend(entrant: Entrant, reportReady: () => void): Promise<void> {
  const { board, me, session } = entrant;
  const { signal, inside, passages, conflicts } = board;
  const acquire = await wayIn(entrant);
  reportReady();
  Atomics.wait(signal, 0, READY);
  while (Atomics.load(signal, 0) === GO) {
    const hold = acquire();
    Atomics.store(inside, me, session);
    if (seesRival(inside, session)) Atomics.add(conflicts, me, 1);
    Atomics.store(inside, me, 0);
    hold?.release();
    Atomics.add(passages, me, 1);
  }
}
