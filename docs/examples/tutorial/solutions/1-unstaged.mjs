import { isMainThread, workerData } from "node:worker_threads";
import { meet, runThreads, sharedWords } from "../threads.mjs";

const ROUNDS = 1000;

if (isMainThread) {
  const counters = sharedWords(ROUNDS);
  await runThreads(import.meta.url, 2, { counters });
  const ending = (value) => counters.filter((counter) => counter === value).length;
  console.log(`rounds that ended at 1 or 2: ${ending(1) + ending(2)}`);
  console.log(`rounds that lost an update: ${ending(1)}`);
} else {
  const { counters } = workerData;
  for (let round = 0; round < ROUNDS; round++) {
    meet(); // The threads start together, and then nothing holds them back.
    Atomics.store(counters, round, Atomics.load(counters, round) + 1);
  }
}
