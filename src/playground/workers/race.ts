import { GroupMutex, type LockHandle, Mutex } from "../../index.js";
import { type Board, type Entrant, GO, realAlgorithm, STOP } from "./contend.js";
import type { Lock } from "./lock.js";
import { LockTrouble, type Reply, type Report } from "./reply.js";

const RACE_MILLISECONDS = 1000;
/** How long the threads have to finish their last passage. */
const GRACE_MILLISECONDS = 4000;

export interface RaceRow {
  readonly name: string;
  readonly perSecond: number;
  readonly conflicts: number;
  /** Threads that never finished their last passage. */
  readonly stuck: number;
}

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));
const words = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
const total = (counts: Int32Array): number => counts.reduce((sum, each) => sum + each, 0);

/** The worker's next message, which says first that it is ready and then that it is done. */
function nextWord(worker: Worker): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.onerror = ({ message }) => reject(new Error(message ?? "A thread did not start."));
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      "error" in data ? reject(new LockTrouble(data.error, data.line)) : resolve();
  });
}

async function heat({ setup, algorithm, options }: Lock, name: string, handle?: LockHandle): Promise<RaceRow> {
  const { threads, sessions } = options;
  const board: Board = {
    signal: words(1),
    inside: words(threads),
    passages: words(threads),
    conflicts: words(threads),
  };
  const workers = Array.from({ length: threads }, (_, me) => {
    const worker = new Worker(location.href);
    const session = 1 + (algorithm.kind === "mutex" ? me : me % sessions);
    worker.postMessage({ setup, board, me, session, handle } satisfies Entrant);
    return worker;
  });
  try {
    await Promise.all(workers.map(nextWord));
    let stuck = threads;
    const finished = Promise.all(workers.map((worker) => nextWord(worker).then(() => stuck--)));
    const started = performance.now();
    Atomics.store(board.signal, 0, GO);
    Atomics.notify(board.signal, 0);
    await Promise.race([finished, pause(RACE_MILLISECONDS)]);
    Atomics.store(board.signal, 0, STOP);
    const seconds = (performance.now() - started) / 1000;
    await Promise.race([finished, pause(GRACE_MILLISECONDS)]);
    return { name, perSecond: total(board.passages) / seconds, conflicts: total(board.conflicts), stuck };
  } finally {
    for (const worker of workers) worker.terminate();
  }
}

/** Runs the lock's threads on Web Workers, without the lock and with it. */
export async function race(lock: Lock, report: Report): Promise<RaceRow[]> {
  const algorithm = await realAlgorithm(lock.setup);
  const { threads, sessions } = lock.options;
  const size = { algorithm, maxThreads: threads };
  const { handle } = algorithm.kind === "mutex" ? new Mutex(size) : new GroupMutex({ ...size, sessions });
  // A stuck thread may spin on for a while after it is told to end, so the lock goes last.
  report("Running with no lock…");
  const unlocked = await heat(lock, "no lock");
  report(`Running with ${algorithm.name}…`);
  return [await heat(lock, algorithm.name, handle), unlocked];
}
