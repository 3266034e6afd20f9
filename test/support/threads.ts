import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";
import { delay } from "./shared.js";

/**
 * Runs `body(tools, data)` on a new worker, where `tools` has the built library and shared.js. The body travels as
 * text, so it can use nothing else from the test file. The worker is stopped when the test ends.
 */
export function inThread(body, data = {}, options = {}) {
  const worker = new Worker(new URL("./thread.js", import.meta.url), {
    workerData: { source: body.toString(), data },
    ...options,
  });
  const result = once(worker, "message").then(([value]) => value);
  result.catch(() => {});
  const exited = new Promise((resolve) => worker.once("exit", resolve));
  onTestFinished(async () => void (await worker.terminate()));
  return { worker, threadId: worker.threadId, result, exited };
}

export function inThreads(count, body, data = {}) {
  return Promise.all(Array.from({ length: count }, (_, index) => inThread(body, { ...data, index }).result));
}

/** Waits for a state that is bound to come. */
export async function eventually(condition) {
  const deadline = performance.now() + 30_000;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await delay(2);
  }
}

export const isPending = (promise, ms = 30) =>
  Promise.race([
    promise.then(
      () => false,
      () => false,
    ),
    delay(ms).then(() => true),
  ]);
