import type { ContendJob, Tally } from "./contend.js";
import type { SearchJob, SearchResult } from "./search.js";

export type Job = SearchJob | ContendJob;
export type Reply<Result> = { progress: number } | { result: Result } | { error: string };
type ResultOf<Given extends Job> = Given extends SearchJob ? SearchResult : Tally;

/** Runs `job` on a Web Worker of its own, which ends with the job or with `signal`. */
export function runJob<Given extends Job>(
  job: Given,
  signal: AbortSignal,
  onProgress: (progress: number) => void,
): Promise<ResultOf<Given>> {
  signal.throwIfAborted();
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  return new Promise<ResultOf<Given>>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = ({ message }) =>
      reject(new Error(message ?? "A worker did not load. Is the server still running?"));
    worker.onmessage = ({ data }: MessageEvent<Reply<ResultOf<Given>>>) => {
      if ("progress" in data) onProgress(data.progress);
      else if ("result" in data) resolve(data.result);
      else reject(new Error(data.error));
    };
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
