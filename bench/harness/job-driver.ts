import { createHistogram } from "node:perf_hooks";
import { setTimeout as delay } from "node:timers/promises";
import { Random } from "../../src/model/random.js";
import { loadExport, loadLibrary } from "./builds.js";
import type { Entry } from "./entry.js";
import { type Driver, type JobSetup, type JobTask, LOADS } from "./messages.js";
import { openPool } from "./pool-driver.js";
import { startStopwatch } from "./stopwatch.js";
import { summarise } from "./thread-driver.js";
import { drawSessions, type Job, SCHEDULE_LENGTH } from "./workload.js";

/** Resolves to whether the answer came from the tenant's own model. */
type Submit = (task: JobTask) => Promise<boolean>;

/** With no lock: takes all that has arrived, and for each tenant in it loads the model and awaits its tasks. */
function batchingByHand(submit: Submit): Submit {
  let gathering = new Map<number, (() => Promise<unknown>)[]>();
  let loaded: number | undefined;
  let serving = Promise.resolve();
  async function serveGathered(): Promise<void> {
    const batch = gathering;
    gathering = new Map();
    for (const [tenant, starts] of batch) {
      if (tenant !== loaded) await submit({ tenant, onlyLoads: true });
      loaded = tenant;
      await Promise.all(starts.map((start) => start()));
    }
  }
  return (task) =>
    new Promise((resolve, reject) => {
      if (gathering.size === 0) serving = serving.then(serveGathered);
      const starts = gathering.get(task.tenant) ?? [];
      starts.push(() => submit(task).then(resolve, reject));
      gathering.set(task.tenant, starts);
    });
}

async function newLock(way: string): Promise<JobSetup["lock"]> {
  const { GroupMutex, Mutex } = await loadLibrary();
  if (way === "by-hand") return undefined;
  if (way === "Mutex") return { kind: "Mutex", handle: new Mutex().handle };
  // A build that has no queue has no `prepare` either.
  await loadExport("SessionQueue");
  return { kind: "GroupMutex", handle: new GroupMutex().handle };
}

async function inFrontOf(submit: Submit, way: string, concurrency: number): Promise<Submit> {
  if (way !== "SessionQueue") return way === "by-hand" ? batchingByHand(submit) : submit;
  const queue = new (await loadExport("SessionQueue"))({ concurrency });
  return (task) => queue.run(task.tenant, () => submit(task));
}

/** Tasks for many tenants on one piscina pool. The contender's name says how they are kept apart. */
export async function startJob({ spec, load }: Entry, { tasks, loadMs, perSecond }: Job): Promise<Driver> {
  const device = new Int32Array(new SharedArrayBuffer(8));
  const setup: JobSetup = { lock: await newLock(spec.name), device, loadMs, answerMs: load.critical.sleepMs ?? 0 };
  const pool = await openPool("./job-task.js", load.threads, setup);
  const submit = await inFrontOf((task) => pool.run(task), spec.name, load.threads);

  // Every worker gets a task, so all have started by the end of this.
  await Promise.all(Array.from({ length: 8 * load.threads }, () => submit({ tenant: 1 })));

  return async ({ seed }) => {
    const random = new Random(seed);
    const latencies = createHistogram();
    const answers: Promise<boolean>[] = [];
    Atomics.store(device, LOADS, 0);
    const stop = startStopwatch();
    let due = performance.now();
    for (const session of drawSessions(load, 0, seed).slice(0, tasks)) {
      if (perSecond) due += random.exponential(1000 / perSecond);
      while (performance.now() < due) await delay(1);
      // From when it was due, so that a late arrival counts as waiting. Each run has tenants of its own, none loaded.
      const arrivedAt = due;
      const record = (): void => latencies.record(Math.max(1, Math.round((performance.now() - arrivedAt) * 1e6)));
      answers.push(submit({ tenant: seed * SCHEDULE_LENGTH + session }).finally(record));
    }
    const conflicts = (await Promise.all(answers)).filter((isRight) => !isRight).length;
    const counts = { loads: Atomics.load(device, LOADS) };
    return { ...stop(), passages: [answers.length], conflicts, counts, waitNs: summarise(latencies) };
  };
}
