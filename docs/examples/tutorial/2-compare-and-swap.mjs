import { isMainThread, workerData } from "node:worker_threads";
import { meet, runThreads, sharedWords } from "./threads.mjs";

const ROUNDS = 100_000;
const FREE = 0;
const TAKEN = 1;

function lookThenTake(lock) {
  while (Atomics.load(lock, 0) !== FREE);
  Atomics.store(lock, 0, TAKEN);
}

function compareAndSwap(lock) {
  while (Atomics.compareExchange(lock, 0, FREE, TAKEN) !== FREE);
}

const ways = { "look, then take": lookThenTake, "compare-and-swap": compareAndSwap };

if (isMainThread) {
  for (const way of Object.keys(ways)) {
    const counter = sharedWords(1);
    await runThreads(import.meta.url, 2, { way, lock: sharedWords(1), counter });
    console.log(`${way}: ${counter[0]} of ${2 * ROUNDS}`);
  }
} else {
  const { way, lock, counter } = workerData;
  const acquire = ways[way];
  meet();
  for (let round = 0; round < ROUNDS; round++) {
    acquire(lock);
    counter[0] += 1; // The critical section: an ordinary read and write.
    Atomics.store(lock, 0, FREE);
  }
}
