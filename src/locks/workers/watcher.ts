import { builtin, hostProcess, LAYOUT_VERSION, oncePerThread } from "../../platform/host.js";
import { show } from "../calls/errors.js";
import type { Watchable, WatchableWorker } from "../calls/types.js";
import { canProveDeath, thisThread } from "./this-thread.js";

/** What a real `Worker` has besides. */
interface Emitter extends WatchableWorker {
  prependOnceListener?: WatchableWorker["once"];
  emit?: (...event: unknown[]) => unknown;
}

/** Records the exit of every worker that this thread starts. One listener on each serves all locks. */
class Watcher {
  private readonly watched = new WeakSet<Emitter>();

  constructor() {
    if (!canProveDeath) return;
    // This comes a tick late, so it also finds a worker that was started just before the library was loaded.
    hostProcess?.on?.("worker", (worker) => this.add(worker));

    // This works in Jest too. Jest loads the library afresh for each file, and an old subscriber would keep that alive.
    const channel = builtin("node:diagnostics_channel")?.channel("worker_threads");
    if (channel === undefined) return;
    const key = Symbol.for(`group-mutex.subscriber.${LAYOUT_VERSION}`);
    const subscriber = (message: unknown): void => {
      const { worker } = message as { worker: unknown };
      if (this.add(worker)) thisThread.noteStart((worker as Emitter).threadId);
    };
    const previous = Reflect.get(channel, key);
    channel.subscribe(subscriber);
    if (previous !== undefined) channel.unsubscribe(previous);
    Reflect.set(channel, key, subscriber);
  }

  watch(target: Watchable): void {
    const threads = (target as { threads?: unknown } | null | undefined)?.threads;
    const workers: unknown[] = Array.isArray(threads) ? threads : [target];
    if (!workers.every(isWorker)) {
      throw new TypeError(
        `target must be a worker_threads Worker, or a pool whose \`threads\` lists them, not ${show(target)}.`,
      );
    }
    if (canProveDeath) for (const worker of workers) this.add(worker);
  }

  /** False for what is not a running worker of `worker_threads`. Bun announces its Web Workers too. */
  private add(worker: unknown): boolean {
    if (!isWorker(worker) || worker.threadId < 0) return false;
    if (this.watched.has(worker)) return true;
    this.watched.add(worker);

    // Read now: by the time of the exit it is -1.
    const { threadId, emit } = worker;
    let hasExited = false;
    const onExit = (): void => {
      if (!hasExited) thisThread.noteEnd(threadId);
      hasExited = true;
    };
    // Only `exit` means that the thread has stopped. Going first lets the program's own listeners find the lock free.
    (worker.prependOnceListener ?? worker.once).call(worker, "exit", onExit);
    if (emit === undefined) return true;

    // A program may remove the listener, or put one that throws in front of it.
    function emitAndNotice(this: unknown, ...event: unknown[]): unknown {
      try {
        return emit?.apply(this, event);
      } finally {
        if (event[0] === "exit") onExit();
      }
    }
    Object.defineProperty(worker, "emit", { value: emitAndNotice, writable: true, configurable: true });
    return true;
  }
}

function isWorker(value: unknown): value is Emitter {
  const worker = value as Partial<WatchableWorker> | null | undefined;
  return typeof worker?.threadId === "number" && typeof worker.once === "function";
}

// A worker is debugged if the thread that started it is.
const { debugFile, onLock } = thisThread;
if (debugFile !== undefined && onLock === undefined) builtin("node:module")?.createRequire(debugFile)(debugFile);

// Made at load time, so that a pool which is started before its lock is watched as well.
export const watcher = oncePerThread("watcher", () => new Watcher());
