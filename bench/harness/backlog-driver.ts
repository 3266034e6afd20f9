import { optional } from "../unavailable.js";
import { loadExport } from "./builds.js";
import type { Entry } from "./entry.js";
import type { Driver } from "./messages.js";
import { repeat } from "./repeat.js";
import { startStopwatch } from "./stopwatch.js";

const CONCURRENCY = 8;

type Enqueue = (session: number, task: () => Promise<void>) => Promise<void>;

const queues: Record<string, () => Promise<Enqueue>> = {
  async SessionQueue() {
    const queue = new (await loadExport("SessionQueue"))({ concurrency: CONCURRENCY });
    return (session, task) => queue.run(session, task);
  },
  async "p-limit"() {
    const limit = (await optional("p-limit", import("p-limit"))).default(CONCURRENCY);
    return (_session, task) => limit(task);
  },
  async Mutex() {
    const lock = new (await loadExport("Mutex"))();
    return (_session, task) => lock.run(task);
  },
  async "async-mutex"() {
    const lock = new (await optional("async-mutex", import("async-mutex"))).Mutex();
    return (_session, task) => lock.runExclusive(task);
  },
  async KeyedLock() {
    const lock = new (await loadExport("KeyedLock"))();
    return (key, task) => lock.run(key, task);
  },
  async "async-lock"() {
    const lock = new (await optional("async-lock", import("async-lock"))).default();
    return (key, task) => lock.acquire(`${key}`, task);
  },
};

/** A queue with no pool behind it, or a lock in one thread. It is given `tasks` empty tasks at once, again and again until the time is up. */
export async function startBacklog({ spec, load }: Entry, tasks: number): Promise<Driver> {
  const enqueue = await (queues[spec.name] as () => Promise<Enqueue>)();
  let started = 0;
  const task = async (): Promise<void> => void started++;

  async function fillAndDrain(): Promise<void> {
    started = 0;
    const settled = Array.from({ length: tasks }, (_, index) => enqueue(index % load.sessions, task));
    if (started > CONCURRENCY) throw new Error(`it started ${started} tasks at once`);
    await Promise.all(settled);
    if (started !== tasks) throw new Error(`it ran ${started} of ${tasks} tasks`);
  }

  return async ({ warmUpMs, durationMs }) => {
    // No part goes uncounted, since one filling may outlast the whole pass.
    const stop = startStopwatch();
    const { batches, seconds } = await repeat(fillAndDrain, warmUpMs + durationMs, true);
    return { ...stop(), seconds, passages: [batches * tasks] };
  };
}
