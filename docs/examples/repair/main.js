// A task is aborted half-way through a transfer. The next one finds the lock abandoned, and repairs the ledger.
import { Mutex } from "group-mutex";
import { Piscina } from "piscina";
import { createLedger } from "./ledger.js";

const lock = new Mutex();
const pool = new Piscina({
  filename: new URL("./worker.js", import.meta.url).href,
  workerData: { handle: lock.handle, ledger: createLedger(100, 0) },
});

const stuck = new Int32Array(new SharedArrayBuffer(4));
const controller = new AbortController();
const doomed = pool.run({ amount: 30, stuck }, { signal: controller.signal });
await Atomics.waitAsync(stuck, 0, 0).value;
controller.abort();
await doomed.catch((error) => console.log(error.name));

console.log(await pool.run({ amount: 5 }));
console.log(await pool.run({ amount: 5 }));
