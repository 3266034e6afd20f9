import { setTimeout as delay } from "node:timers/promises";
import { optional } from "../unavailable.js";
import type { Entry } from "./entry.js";
import type { Driver } from "./messages.js";
import { sessionName } from "./observer.js";
import { startStopwatch } from "./stopwatch.js";
import { drawSessions, SCHEDULE_LENGTH } from "./workload.js";

/** Enough that a worker always finds a task queued. */
const TASKS_PER_THREAD = 4;

/** Makes each passage a task of a real piscina pool. */
export async function startPool({ spec, load }: Entry, handle: unknown): Promise<Driver> {
  const { Piscina } = await optional("piscina", import("piscina"));
  const pool = new Piscina({
    filename: new URL("./pool-task.js", import.meta.url).href,
    minThreads: load.threads,
    maxThreads: load.threads,
    workerData: { spec, load, handle, nextThread: new Int32Array(new SharedArrayBuffer(4)) },
  });

  return async ({ warmUpMs, durationMs, seed }) => {
    const finished = new Array<number>(load.threads).fill(0);
    let isOver = false;
    async function submit(client: number): Promise<void> {
      const sessions = drawSessions(load, client, seed);
      for (let task = 0; !isOver; task++) {
        const session = sessions[task % SCHEDULE_LENGTH] as number;
        const thread: number = await pool.run(spec.strings ? sessionName(session) : session);
        finished[thread] = (finished[thread] ?? 0) + 1;
      }
    }
    async function time() {
      await delay(warmUpMs);
      finished.fill(0);
      const stop = startStopwatch();
      await delay(durationMs);
      isOver = true;
      return { ...stop(), passages: [...finished] };
    }
    const clients = Array.from({ length: TASKS_PER_THREAD * load.threads }, (_, client) => submit(client));
    return (await Promise.all([time(), ...clients]))[0];
  };
}
