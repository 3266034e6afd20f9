import * as library from "./index.js";

/** Runs one of worker.js's tasks on a new Web Worker. */
function inWorker(task, data) {
  const worker = new Worker("worker.js", { type: "module" });
  worker.postMessage({ task, ...data });
  return new Promise((resolve, reject) => {
    worker.onmessage = (event) => resolve(event.data);
    worker.onerror = (event) => reject(new Error(event.message));
  }).finally(() => worker.terminate());
}

const words = (length) => new Int32Array(new SharedArrayBuffer(4 * length));

Object.assign(globalThis, { library, inWorker, words });
