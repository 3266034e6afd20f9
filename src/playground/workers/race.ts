import { GroupMutex, Mutex } from "../../index.js";
import type { Setup } from "../scene.js";
import { type ContendJob, GO, INSIDE, SIGNAL, STOP, type Tally } from "./contend.js";
import { runJob } from "./jobs.js";

const RACE_MILLISECONDS = 1000;

export interface RaceResult extends Tally {
  readonly perSecond: number;
}

function lockFor({ entry, threads, sessions }: Setup): Pick<ContendJob, "group" | "mutex"> {
  const options = { algorithm: entry.name, maxThreads: threads };
  if (entry.kind === "mutex") return { mutex: new Mutex(options).handle };
  return { group: new GroupMutex({ ...options, sessions }).handle };
}

/** Runs the setup's threads on Web Workers, with the lock or without, and adds up what they saw. */
export async function race(setup: Setup, locked: boolean, signal: AbortSignal): Promise<RaceResult> {
  if (!crossOriginIsolated) {
    throw new Error("This page has no SharedArrayBuffer. Open it at the address that group-mutex playground printed.");
  }
  const { entry, threads, sessions } = setup;
  const board = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * (INSIDE + threads)));
  const lock = locked ? lockFor(setup) : {};
  let [ready, started, stopped] = [0, 0, 0];

  function startOnceAllAreReady(): void {
    if (++ready < threads) return;
    started = performance.now();
    Atomics.store(board, SIGNAL, GO);
    Atomics.notify(board, SIGNAL);
    setTimeout(() => {
      Atomics.store(board, SIGNAL, STOP);
      stopped = performance.now();
    }, RACE_MILLISECONDS);
  }

  const tallies = await Promise.all(
    Array.from({ length: threads }, (_, me) => {
      const session = 1 + (entry.kind === "mutex" ? me : me % sessions);
      return runJob({ kind: "contend", board, me, session, ...lock }, signal, startOnceAllAreReady);
    }),
  );
  const total = (field: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[field], 0);
  const passages = total("passages");
  return { passages, conflicts: total("conflicts"), perSecond: (1000 * passages) / (stopped - started) };
}
