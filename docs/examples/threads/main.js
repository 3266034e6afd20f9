import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { Mutex } from "group-mutex";

if (isMainThread) {
  const data = { lock: new Mutex().handle, count: new Int32Array(new SharedArrayBuffer(4)) };
  const workers = [1, 2, 3].map(() => new Worker(new URL(import.meta.url), { workerData: data }));
  await Promise.all(workers.map((worker) => once(worker, "exit")));
  console.log(data.count[0]); // 300000
} else {
  const lock = Mutex.from(workerData.lock);
  for (let round = 0; round < 100_000; round++) lock.runSync(() => workerData.count[0]++);
}
