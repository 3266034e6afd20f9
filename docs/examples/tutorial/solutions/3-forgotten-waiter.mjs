import { sharedWords } from "../threads.mjs";

const FREE = 0;
const TAKEN = 1;
const WANTED = 2;

function release(lock) {
  if (Atomics.exchange(lock, 0, FREE) === WANTED) Atomics.notify(lock, 0, 1);
}

/** Plays a thread that finds the lock taken. `waitAsync` is `wait` with a promise, so one real thread can play three. */
async function waiter(lock, afterWaking) {
  Atomics.store(lock, 0, WANTED);
  if ((await Atomics.waitAsync(lock, 0, WANTED, 500).value) === "timed-out") return "was never woken";
  Atomics.exchange(lock, 0, afterWaking);
  release(lock);
  return "got in";
}

// Node does not stay alive for a waitAsync.
const alive = setInterval(() => {}, 1000);
for (const [name, afterWaking] of Object.entries({ WANTED, TAKEN })) {
  const lock = sharedWords(1).fill(TAKEN); // The holder is inside.
  const waiters = [waiter(lock, afterWaking), waiter(lock, afterWaking)];
  release(lock);
  const [first, second] = await Promise.all(waiters);
  console.log(`a woken thread writes ${name}: the first waiter ${first}, the second ${second}`);
}
clearInterval(alive);
