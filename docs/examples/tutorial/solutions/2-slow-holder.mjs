import { isMainThread, workerData } from "node:worker_threads";
import { meet, pause, runThreads, sharedWords } from "../threads.mjs";

const ROUNDS = 50;
const FREE = 0;
const TAKEN = 1;

if (isMainThread) {
  const [counter, failures] = [sharedWords(1), sharedWords(2)];
  await runThreads(import.meta.url, 2, { lock: sharedWords(1), counter, failures });
  console.log(`counter: ${counter[0]} of ${2 * ROUNDS}`);
  console.log(`failed tries: ${failures[0] + failures[1]}`);
} else {
  const { lock, counter, failures, me } = workerData;
  meet();
  for (let round = 0; round < ROUNDS; round++) {
    while (Atomics.compareExchange(lock, 0, FREE, TAKEN) !== FREE) failures[me]++;
    counter[0] += 1;
    pause(1);
    Atomics.store(lock, 0, FREE);
  }
}
