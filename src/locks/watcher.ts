import { show } from "./errors.js";
import { hostProcess } from "./runtime.js";
import type { Slots } from "./slots.js";
import type { Watchable, WatchableWorker } from "./types.js";

/** Reports the exit of every worker that this thread starts. One listener on each serves all locks. */
export class Watcher {
  /** The thread ids of the workers that have yet to exit. */
  private readonly running = new Set<number>();

  constructor(private readonly onExit: (threadId: number) => void) {
    hostProcess?.on?.("worker", (worker) => this.add(worker));
  }

  get isWatchingAny(): boolean {
    return this.running.size > 0;
  }

  isWatchingUserOf(slots: Slots): boolean {
    for (let slot = 0; slot < slots.count; slot++) {
      const threadId = slots.threadOf(slot);
      if (threadId !== undefined && this.running.has(threadId)) return true;
    }
    return false;
  }

  watch(target: Watchable): void {
    const threads = (target as { threads?: unknown } | null | undefined)?.threads;
    const workers: unknown[] = Array.isArray(threads) ? threads : [target];
    if (!workers.every(isWorker)) {
      throw new TypeError(
        `target must be a worker_threads Worker, or a pool whose \`threads\` lists them, not ${show(target)}.`,
      );
    }
    for (const worker of workers) this.add(worker);
  }

  private add(worker: WatchableWorker): void {
    // Read now: by the time of the exit it is -1.
    const { threadId } = worker;
    if (threadId < 0 || this.running.has(threadId)) return;
    this.running.add(threadId);
    // Only `exit` means that the thread has stopped. Going first lets the program's own listeners find the lock free.
    const listen = (worker as { prependOnceListener?: WatchableWorker["once"] }).prependOnceListener ?? worker.once;
    listen.call(worker, "exit", () => {
      this.running.delete(threadId);
      this.onExit(threadId);
    });
  }
}

function isWorker(value: unknown): value is WatchableWorker {
  const worker = value as Partial<WatchableWorker> | null | undefined;
  return typeof worker?.threadId === "number" && typeof worker.once === "function";
}
