import { on } from "node:events";
import { createHistogram, type Histogram } from "node:perf_hooks";
import { setTimeout as delay } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Contender } from "../contenders/contender.js";
import type { Entry } from "./entry.js";
import {
  AT_BARRIER,
  type CallerReport,
  CONTROL_BYTES,
  type Driver,
  MEASURING,
  PHASE,
  type Sample,
  STOPPED,
  type ThreadSetup,
  WARMING,
} from "./messages.js";
import { sum } from "./statistics.js";
import { startStopwatch } from "./stopwatch.js";

interface Threads {
  readonly drive: Driver;
  stop(): Promise<unknown>;
}

/** Starts a worker for each thread, or one for them all. */
export async function startThreads(entry: Entry, handle: unknown, onOneThread: boolean): Promise<Threads> {
  const control = new Int32Array(new SharedArrayBuffer(CONTROL_BYTES));
  const [threads, callers] = onOneThread ? [1, entry.load.threads] : [entry.load.threads, 1];
  const workers = Array.from({ length: threads }, (_, thread) => {
    const worker = new Worker(new URL("./worker.js", import.meta.url));
    // Not `workerData`, which cannot carry an `Atomics.Mutex`.
    worker.postMessage({ ...entry, handle, thread, callers, control } satisfies ThreadSetup);
    return worker;
  });
  const inboxes = workers.map((worker) => on(worker, "message"));
  const hearFromAll = <Message>(): Promise<Message[]> =>
    Promise.all(inboxes.map(async (inbox) => (await inbox.next()).value[0]));
  await hearFromAll();

  function begin(phase: number): void {
    Atomics.store(control, PHASE, phase);
    Atomics.notify(control, PHASE);
  }
  const drive: Driver = async (pass) => {
    begin(AT_BARRIER);
    for (const worker of workers) worker.postMessage(pass);
    const [keepsOwnTime] = await hearFromAll<boolean>();
    if (pass.warmUpMs > 0) {
      begin(WARMING);
      await delay(pass.warmUpMs);
    }
    const stop = startStopwatch();
    begin(MEASURING);
    if (keepsOwnTime) {
      const [{ passages, seconds = 0 }] = (await hearFromAll<CallerReport[]>()).flat() as [CallerReport];
      const whole = stop();
      return { passages: [passages], seconds, cpuSeconds: (whole.cpuSeconds * seconds) / whole.seconds };
    }
    await delay(pass.durationMs);
    Atomics.store(control, PHASE, STOPPED);
    return { ...stop(), ...combine((await hearFromAll<CallerReport[]>()).flat()) };
  };
  return { drive, stop: () => Promise.all(workers.map((worker) => worker.terminate())) };
}

/** Gives every run a new lock and new threads, which have loaded its code and compiled none of it. */
export function freshThreads(entry: Entry, contender: Contender, durationMs: number): Driver {
  return async (pass) => {
    const { drive, stop } = await startThreads(entry, contender.create(entry.load), false);
    return drive({ ...pass, warmUpMs: 0, durationMs }).finally(stop);
  };
}

export function summarise(waits: Histogram): Sample["waitNs"] {
  return waits.count > 0 ? { p50: waits.percentile(50), p99: waits.percentile(99), max: waits.max } : undefined;
}

function combine(reports: readonly CallerReport[]): Omit<Sample, "seconds" | "cpuSeconds"> {
  const waits = createHistogram();
  for (const report of reports) if (report.waits) waits.add(report.waits);
  return {
    passages: reports.map((report) => report.passages),
    conflicts: sum(reports.map((report) => report.conflicts ?? 0)),
    sessionChanges: sum(reports.map((report) => report.sessionChanges ?? 0)),
    waitNs: summarise(waits),
  };
}
