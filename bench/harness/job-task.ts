// The task of the pool job: answer one request on a device that holds one tenant's model at a time.
import { setTimeout as delay } from "node:timers/promises";
import { Piscina } from "piscina";
import { loadLibrary } from "./builds.js";
import { type JobSetup, type JobTask, LOADED, LOADS } from "./messages.js";

const { lock, device, loadMs, answerMs }: JobSetup = Piscina.workerData;
const { GroupMutex, Mutex } = await loadLibrary();

const isLoaded = (tenant: number): boolean => Atomics.load(device, LOADED) === tenant;

async function load(tenant: number): Promise<void> {
  Atomics.store(device, LOADED, 0);
  Atomics.add(device, LOADS, 1);
  await delay(loadMs);
  Atomics.store(device, LOADED, tenant);
}

/** Whether the tenant's model was there from start to end. */
async function answer(tenant: number): Promise<boolean> {
  const wasLoaded = isLoaded(tenant);
  await delay(answerMs);
  return wasLoaded && isLoaded(tenant);
}

function handler(): (task: JobTask) => Promise<unknown> {
  if (lock === undefined) return ({ tenant, onlyLoads }) => (onlyLoads ? load(tenant) : answer(tenant));
  if (lock.kind === "Mutex") {
    const mutex = Mutex.from(lock.handle);
    return ({ tenant }) =>
      mutex.run(async () => {
        if (!isLoaded(tenant)) await load(tenant);
        return answer(tenant);
      });
  }
  const group = GroupMutex.from(lock.handle);
  return ({ tenant }) =>
    group.run(tenant, async (hold) => {
      await hold.prepare(() => load(tenant));
      return answer(tenant);
    });
}

export default handler();
