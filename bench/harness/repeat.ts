import { Bench } from "tinybench";

/** Has tinybench call `batch` again and again for `durationMs`, and at least once. */
export async function repeat(
  batch: () => unknown,
  durationMs: number,
  async: boolean,
): Promise<{ batches: number; seconds: number }> {
  const bench = new Bench({ time: durationMs, iterations: 1, warmup: false, throws: true });
  const [task] = await bench.add("batch", batch, { async }).run();
  if (task?.result.state !== "completed") throw new Error("tinybench did not finish");
  return { batches: task.runs, seconds: task.result.totalTime / 1000 };
}
