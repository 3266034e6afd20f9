import { count } from "../../src/cli/terminal.js";
import { entry, extra, type Measure, type Row, ratio, row, versusMutex } from "./figure.js";
import { backlog } from "./pool-rows.js";

const KEYS = 1000;
const WORK = { critical: { busyUs: 2 }, idle: { busyUs: 2 } };
const PERMITS = 3;

const byKey = (name: string) => ({ name, strings: true });

function keyedAlone(peer: string, atLeast: number): Measure {
  const load = { sessions: KEYS, choice: "cycle", async: true } as const;
  return ratio(
    "KeyedLock.run, 1 thread, 1,000 keys",
    entry(byKey("KeyedLock"), load),
    entry(byKey(peer), load),
    atLeast,
  );
}

const callsOf = (async: boolean): string => (async ? "async" : "blocking");

function semaphore(threads: number, async: boolean): Measure {
  const of = (name: string) => entry({ name, permits: PERMITS }, { threads, async });
  const title = `Semaphore of ${PERMITS}, ${count(threads, "thread")}, ${callsOf(async)}`;
  return ratio(title, of("Semaphore"), of("multithreading-semaphore"), 2);
}

function condition(threads: number, async: boolean): Measure {
  const of = (name: string) => entry(name, { threads, async });
  const title = `Condition, a buffer between ${threads} threads, ${callsOf(async)}`;
  return ratio(title, of("Condition"), of("multithreading-condvar"), 2);
}

/** The default run has the async calls, which are the ones that `multithreading` advises. */
export const primitiveRows: readonly Row[] = [
  row("keyed", "KeyedLock beside async-lock, navigator.locks and one Mutex", [
    keyedAlone("async-lock", 1),
    keyedAlone("navigator.locks-by-key", 5),
    versusMutex(
      "KeyedLock, 8 threads, 1,000 keys, 2 µs of work",
      entry(byKey("KeyedLock"), { threads: 8, sessions: KEYS, choice: "random", ...WORK }),
      "Mutex",
      1,
    ),
  ]),
  row("semaphore", "Semaphore beside multithreading's", [semaphore(1, true), semaphore(8, true)]),
  row("condition", "Condition beside multithreading's, in a bounded buffer", [condition(2, true)]),
  extra(
    row("more-primitives", "Blocking calls, more threads, and keys that all want", [
      semaphore(2, true),
      semaphore(1, false),
      semaphore(8, false),
      condition(2, false),
      condition(8, true),
      condition(8, false),
      versusMutex(
        "KeyedLock, 8 threads, 2 keys, async",
        entry(byKey("KeyedLock"), { threads: 8, sessions: 2, choice: "random", async: true }),
        "Mutex",
      ),
    ]),
  ),
  extra(
    row("queued", "Calls that wait behind others of their own thread", [
      ratio("Mutex.run, 1,000 at once", backlog("Mutex", 1000, 1), backlog("async-mutex", 1000, 1)),
      ratio("KeyedLock.run, 1,000 at once, 4 keys", backlog("KeyedLock", 1000, 4), backlog("async-lock", 1000, 4)),
    ]),
  ),
];
