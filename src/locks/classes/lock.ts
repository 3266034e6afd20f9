import type { FromOptions, LockHandle, LockKind, Watchable } from "../calls/types.js";
import { checkHandle, type HandleData, shapeIn } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import type { Side } from "../side/side.js";
import { thisThread } from "../workers/this-thread.js";
import { watcher } from "../workers/watcher.js";

type SideClass<Made extends Side> = new (shape: Shape, handle: HandleData | undefined) => Made;

/** A handle finds its side again by this. No copy gets the property, and a `WeakMap` would never shrink. */
const SIDE = Symbol("side");

/** Carries an existing side through a public constructor, in the place of its first argument. */
class Existing {
  constructor(readonly side: Side) {}
}

/** For a constructor: the side that `from` has passed as `argument`, or else that of a new lock. */
export function sideFor<Made extends Side>(argument: unknown, Class: SideClass<Made>, shape: () => Shape): Made {
  return argument instanceof Existing ? (argument.side as Made) : new Class(shape(), undefined);
}

/** For `from`: what to give the constructor. */
export function attach(handle: unknown, kind: LockKind, Class: SideClass<Side>, options?: FromOptions): never {
  let side = (handle as { [SIDE]?: Side } | null | undefined)?.[SIDE];
  if (side === undefined || !side.isOpen || side.shared.shape.kind !== kind) {
    checkHandle(handle, kind);
    side = new Class(side?.shared.shape ?? shapeIn(handle, options), handle);
    tie(handle, side);
  }
  return new Existing(side) as never;
}

function tie(handle: HandleData, side: Side): void {
  Reflect.defineProperty(handle, SIDE, { value: side, writable: true });
}

/** Gives `object` fields that printing it does not show. A `#private` one costs the fast path a twentieth of its speed. */
export function hide(object: object, fields: Record<string, unknown>): void {
  for (const name in fields) Object.defineProperty(object, name, { value: fields[name] });
}

/** What all the classes have in common. */
export abstract class Lock<Kind extends LockKind> {
  /** @internal */
  declare protected readonly side: Side;

  /** @internal */
  protected constructor(side: Side) {
    hide(this, { side });
    thisThread.onLock?.(side);
  }

  /** Send this to other threads in `workerData`, a task or a message, and give it to `from` there. */
  get handle(): LockHandle<Kind> {
    const { handle } = this.side;
    if (!(SIDE in handle)) tie(handle, this.side);
    return handle as unknown as LockHandle<Kind>;
  }

  /**
   * Recovers every lock when `target`, or one of its workers, exits. Workers that this thread starts after it has loaded
   * the library are watched without this call.
   */
  watch(target: Watchable): void {
    this.side.open();
    watcher.watch(target);
  }

  /**
   * Detaches this thread. Its pending requests reject with `ERR_LOCK_CLOSED`, as do later calls. Its holds stay good
   * until released, and then its slot is free. Other threads are not affected. A second call does nothing.
   */
  close(): void {
    this.side.close();
  }
}
