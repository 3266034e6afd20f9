import { GroupMutex, SessionQueue } from "group-mutex";
import { Piscina } from "piscina";

const lock = new GroupMutex();
const filename = new URL("./worker.js", import.meta.url).href;
const pool = new Piscina({ filename, workerData: { lock: lock.handle } });

// The queue sends one tenant's tasks to the pool together, so that no worker sits waiting.
const queue = new SessionQueue({ concurrency: pool.maxThreads });
const ask = (tenant) => queue.run(tenant, () => pool.run(tenant));

console.log(await Promise.all(["ada", "bob", "ada"].map(ask)));
