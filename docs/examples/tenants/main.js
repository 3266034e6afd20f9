// One device serves one tenant's model at a time, and is slow to load another. The same tasks run in four ways.
import { GroupMutex, Mutex, SessionQueue } from "group-mutex";
import { Piscina } from "piscina";
import { createDevice } from "./model.js";
import { draw, LEGEND, now } from "./timeline.js";

const WORKERS = 4;
const tenants = [..."ABCABACBBCAACBCABCBACACB"];

const filename = new URL("./worker.js", import.meta.url).href;
const pool = new Piscina({ filename, minThreads: WORKERS, maxThreads: WORKERS });

async function runAll(title, locks, queue) {
  const device = createDevice();
  const submit = (tenant) => pool.run({ tenant, device, ...locks });
  const start = now();
  // The queue holds tasks back until it is their tenant's turn, so that no worker sits waiting for the lock.
  const tasks = tenants.map((tenant) => (queue ? queue.run(tenant, () => submit(tenant)) : submit(tenant)));
  const spans = (await Promise.all(tasks)).flat();
  return { title, spans, start, end: now() };
}

await runAll("Starting the workers", {});
const runs = [
  await runAll("No lock", {}),
  await runAll("Mutex", { mutex: new Mutex().handle }),
  await runAll("GroupMutex", { groupMutex: new GroupMutex().handle }),
  await runAll(
    "GroupMutex and SessionQueue",
    { groupMutex: new GroupMutex().handle },
    new SessionQueue({ concurrency: WORKERS }),
  ),
];

const threadIds = pool.threads.map(({ threadId }) => threadId);
console.log(`${tenants.length} tasks for tenants A, B and C. Time runs to the right.\n${LEGEND}\n`);
console.log(draw(runs, threadIds).join("\n\n"));
await pool.destroy();
