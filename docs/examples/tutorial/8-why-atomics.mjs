import { isMainThread, workerData } from "node:worker_threads";
import { meet, runThreads, sharedWords } from "./threads.mjs";

// The words are far apart, as unrelated variables would be.
const wants = (thread) => 32 * thread;
const LAST = 64;

function enter({ load, store }, me) {
  store(wants(me), 1);
  store(LAST, me);
  while (load(wants(1 - me)) === 1 && load(LAST) === me);
}

const ways = {
  "plain accesses": (words) => ({
    load: (at) => words[at],
    store: (at, value) => {
      words[at] = value;
    },
  }),
  Atomics: (words) => ({
    load: (at) => Atomics.load(words, at),
    store: (at, value) => Atomics.store(words, at, value),
  }),
  // Plays a processor that never gets round to emptying its buffer.
  "stores held back": (words) => {
    const buffer = new Map();
    return { load: (at) => buffer.get(at) ?? Atomics.load(words, at), store: (at, value) => buffer.set(at, value) };
  },
};

/** Runs the lock until two threads are inside, for at most `seconds`, and returns how long that took. */
async function attempt(way, seconds) {
  const shared = { words: sharedWords(LAST + 1), inside: sharedWords(1), met: sharedWords(1) };
  const started = Date.now();
  await runThreads(import.meta.url, 2, { way, seconds, ...shared });
  console.log(`${way}: ${shared.met[0] > 0 ? "two threads inside" : "never seen together"}`);
  return (Date.now() - started) / 1000;
}

if (isMainThread) {
  const took = await attempt("plain accesses", Number(process.argv[2] ?? 3));
  await attempt("Atomics", took);
  await attempt("stores held back", 0);
} else {
  const { way, seconds, words, inside, met, me } = workerData;
  const memory = ways[way](words);
  meet();
  const deadline = Date.now() + 1000 * seconds;
  do {
    enter(memory, me);
    // The critical section. It counts with Atomics, so the count is right even if the lock is not.
    if (Atomics.add(inside, 0, 1) > 0) Atomics.add(met, 0, 1);
    if (way === "stores held back") meet(); // This run is staged: neither leaves until both are here.
    Atomics.sub(inside, 0, 1);
    memory.store(wants(me), 0);
  } while (Atomics.load(met, 0) === 0 && Date.now() < deadline);
}
