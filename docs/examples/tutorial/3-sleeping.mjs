import { isMainThread, workerData } from "node:worker_threads";
import { meet, runThreads, sharedWords } from "./threads.mjs";

const ROUNDS = 50_000;
const FREE = 0;
const TAKEN = 1;
const WANTED = 2; // Taken, and somebody may be asleep.

function acquire(lock) {
  if (Atomics.compareExchange(lock, 0, FREE, TAKEN) === FREE) return;
  while (Atomics.exchange(lock, 0, WANTED) !== FREE) Atomics.wait(lock, 0, WANTED);
}

function release(lock) {
  if (Atomics.exchange(lock, 0, FREE) === WANTED) Atomics.notify(lock, 0, 1);
}

/** Plays both threads of the unlucky schedule, and reports how the waiter's sleep on `bed` ends. */
function releaseJustBeforeSleep(lock, bed) {
  Atomics.store(lock, 0, TAKEN); // The holder is inside.
  const seen = Atomics.load(bed, 0); // The waiter finds the lock taken, and decides to sleep.
  Atomics.store(lock, 0, FREE); // The holder leaves...
  Atomics.notify(bed, 0); // ...and wakes nobody, since nobody is asleep yet.
  return Atomics.wait(bed, 0, seen, 100);
}

if (isMainThread) {
  const lock = sharedWords(1);
  console.log(`sleeping on another word: ${releaseJustBeforeSleep(lock, sharedWords(1))}`);
  console.log(`sleeping on the lock word: ${releaseJustBeforeSleep(lock, lock)}`);

  const counter = sharedWords(1);
  await runThreads(import.meta.url, 4, { lock, counter });
  console.log(`sleeping lock: ${counter[0]} of ${4 * ROUNDS}`);
} else {
  const { lock, counter } = workerData;
  meet();
  for (let round = 0; round < ROUNDS; round++) {
    acquire(lock);
    counter[0] += 1;
    release(lock);
  }
}
