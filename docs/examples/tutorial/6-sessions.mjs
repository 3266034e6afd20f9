import { isMainThread, workerData } from "node:worker_threads";
import { EXCLUSIVE, GroupMutex } from "group-mutex";
import { meet, pause, runThreads, sharedWords } from "./threads.mjs";

const LANGUAGES = ["French", "German"];
const THREADS = 4;

if (isMainThread) {
  for (const share of [false, true]) {
    const [inside, crowds] = [sharedWords(LANGUAGES.length), sharedWords(THREADS)];
    const [conflicts, finished] = [sharedWords(1), sharedWords(1)];
    const { handle } = new GroupMutex();
    await runThreads(import.meta.url, THREADS, { handle, share, inside, crowds, conflicts, finished });
    const title = share ? "one language at a time" : "one thread at a time";
    console.log(`${title}: at most ${Math.max(...crowds)} inside, ${conflicts[0]} conflicts`);
  }
} else {
  const { handle, share, inside, crowds, conflicts, finished, me } = workerData;
  const lock = GroupMutex.from(handle);
  const language = me % 2;

  function translate() {
    crowds[me] = Math.max(crowds[me], Atomics.add(inside, language, 1) + 1);
    pause(10);
    if (Atomics.load(inside, 1 - language) > 0) Atomics.add(conflicts, 0, 1);
    Atomics.sub(inside, language, 1);
  }

  meet();
  // Everybody keeps going until the slowest has done ten pages.
  for (let page = 1; Atomics.load(finished, 0) < THREADS; page++) {
    lock.runSync(share ? LANGUAGES[language] : EXCLUSIVE, translate);
    if (page === 10) Atomics.add(finished, 0, 1);
  }
}
