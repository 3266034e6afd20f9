// One device serves one tenant's model at a time. The same tasks run with no lock, a Mutex and a GroupMutex.
import { GroupMutex, Mutex } from "group-mutex";
import { Piscina } from "piscina";
import { createDevice } from "./model.js";

const WORKERS = 6;
const COLUMNS = 64;
const tenants = [..."AABABBAABBABAABBBABAABAB"].map((letter) => "AB".indexOf(letter));

const filename = new URL("./worker.js", import.meta.url).href;
const pool = new Piscina({ filename, minThreads: WORKERS, maxThreads: WORKERS });

async function runAll(kind, lock) {
  const device = createDevice();
  const tasks = await Promise.all(tenants.map((tenant) => pool.run({ kind, handle: lock?.handle, device, tenant })));
  const start = Math.min(...tasks.map((task) => task.start));
  return { kind, tasks, start, ms: Math.max(...tasks.map((task) => task.end)) - start };
}

function timeline({ tasks, start }, thread, msPerColumn) {
  return Array.from({ length: COLUMNS }, (_, column) => {
    const at = start + (column + 0.5) * msPerColumn;
    const task = tasks.find((each) => each.threadId === thread && each.start <= at && at < each.end);
    return task === undefined ? "·" : task.isRight ? "AB"[task.tenant] : "!";
  }).join("");
}

await runAll("warm-up");
const runs = [
  await runAll("No lock"),
  await runAll("Mutex", new Mutex()),
  await runAll("GroupMutex", new GroupMutex()),
];
const msPerColumn = Math.max(...runs.map((run) => run.ms)) / COLUMNS;

console.log(`${tenants.length} tasks for tenants A and B on ${WORKERS} workers. ! is an answer from the wrong model.`);
for (const run of runs) {
  const conflicts = run.tasks.filter((task) => !task.isRight).length;
  console.log(`\n${run.kind}: ${conflicts} conflicts, ${run.ms.toFixed(0)} ms`);
  for (const { threadId } of pool.threads) console.log(`  worker ${threadId}  ${timeline(run, threadId, msPerColumn)}`);
}
await pool.destroy();
