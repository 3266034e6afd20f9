import type { Workload } from "../harness/workload.js";
import { Unavailable } from "../unavailable.js";
import { type Attached, type Contender, guarded } from "./contender.js";

const CAPACITY = 8;

export interface ConditionOf<Guard> {
  wait(guard: Guard): Promise<unknown>;
  waitSync(guard: Guard): void;
  notifyOne(): void;
  notifyAll(): void;
}

/** A mutex with two condition variables. */
export interface Monitor<Guard> {
  acquire(): Promise<Guard>;
  acquireSync(): Guard;
  release(guard: Guard): void;
  readonly notFull: ConditionOf<Guard>;
  readonly notEmpty: ConditionOf<Guard>;
}

/** Even threads put an item into a small buffer and odd threads take one out, each waiting when it cannot. */
export function boundedBuffer<Handle, Guard>(
  createMonitor: (load: Workload) => Handle,
  attachMonitor: (handle: Handle) => Monitor<Guard>,
): Contender<{ monitor: Handle; items: Int32Array }> {
  return {
    kind: "mutex",
    create(load) {
      if (load.threads < 2 || load.piscina) throw new Unavailable("it needs a producing and a consuming thread");
      return { monitor: createMonitor(load), items: new Int32Array(new SharedArrayBuffer(4)) };
    },
    attach: ({ monitor, items }, thread, isStopped) => side(attachMonitor(monitor), items, thread % 2 === 0, isStopped),
  };
}

function side<Guard>(
  monitor: Monitor<Guard>,
  items: Int32Array,
  produces: boolean,
  isStopped: () => boolean,
): Attached {
  const { notFull, notEmpty } = monitor;
  const [mine, theirs] = produces ? [notFull, notEmpty] : [notEmpty, notFull];
  const [limit, change] = produces ? [CAPACITY, 1] : [0, -1];
  const mustWait = (): boolean => items[0] === limit && !isStopped();

  async function awaitRoom(): Promise<Guard> {
    const guard = await monitor.acquire();
    while (mustWait()) await mine.wait(guard);
    return guard;
  }
  function moveItemAndRelease(guard: Guard): void {
    if (items[0] !== limit) items[0] = (items[0] as number) + change;
    theirs.notifyOne();
    monitor.release(guard);
  }
  return {
    blocking: (inside) => () => {
      const guard = monitor.acquireSync();
      while (mustWait()) mine.waitSync(guard);
      inside();
      moveItemAndRelease(guard);
    },
    async: guarded(awaitRoom, moveItemAndRelease),
    finish() {
      const guard = monitor.acquireSync();
      notFull.notifyAll();
      notEmpty.notifyAll();
      monitor.release(guard);
    },
  };
}
