import { isMainThread, workerData } from "node:worker_threads";
import { meet, runThreads, sharedWords } from "./threads.mjs";

const ROUNDS = 1_000_000;

if (isMainThread) {
  const counters = { staged: sharedWords(1), racing: sharedWords(1), atomic: sharedWords(1) };
  await runThreads(import.meta.url, 2, counters);
  console.log(`both read, then both write: ${counters.staged[0]} of 2`);
  console.log(`load, then store: ${counters.racing[0]} of ${2 * ROUNDS}`);
  console.log(`Atomics.add: ${counters.atomic[0]} of ${2 * ROUNDS}`);
} else {
  const { staged, racing, atomic } = workerData;

  const seen = Atomics.load(staged, 0);
  meet(); // Neither thread writes until both have read.
  Atomics.store(staged, 0, seen + 1);

  for (let round = 0; round < ROUNDS; round++) Atomics.store(racing, 0, Atomics.load(racing, 0) + 1);

  meet();
  for (let round = 0; round < ROUNDS; round++) Atomics.add(atomic, 0, 1);
}
