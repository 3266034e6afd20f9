import { setTimeout as delay } from "node:timers/promises";
import type { Piscina } from "piscina";
import { optional } from "../unavailable.js";
import type { Entry } from "./entry.js";
import type { Driver } from "./messages.js";
import { sessionName } from "./observer.js";
import { startStopwatch } from "./stopwatch.js";
import { drawSessions, SCHEDULE_LENGTH } from "./workload.js";

/** Enough that a worker always finds a task queued. */
const TASKS_PER_THREAD = 4;

/** A piscina pool of a fixed size. `task` is a file beside this one. */
export async function openPool(task: string, threads: number, workerData: unknown): Promise<Piscina> {
  const { Piscina } = await optional("piscina", import("piscina"));
  const filename = new URL(task, import.meta.url).href;
  return new Piscina({ filename, minThreads: threads, maxThreads: threads, workerData });
}

/** Makes each passage a task of a real pool. */
export async function startPool({ spec, load }: Entry, handle: unknown): Promise<Driver> {
  const nextThread = new Int32Array(new SharedArrayBuffer(4));
  const pool = await openPool("./pool-task.js", load.threads, { spec, load, handle, nextThread });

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
