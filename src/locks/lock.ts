import { opened } from "./calls.js";
import { shapeOf } from "./options.js";
import { type Attachment, registry } from "./registry.js";
import type { LockHandle, LockKind, LockOptions, LockState, Watchable } from "./types.js";

/** Carries an existing attachment through a public constructor, in the place of its options. */
class Existing {
  constructor(readonly attachment: Attachment) {}
}

export function wrapping(attachment: Attachment): LockOptions {
  return new Existing(attachment) as LockOptions;
}

export function attachmentFor(kind: LockKind, options: LockOptions | undefined): Attachment {
  return options instanceof Existing ? options.attachment : registry.create(shapeOf(kind, options));
}

/** Gives `object` fields that printing it does not show. A `#private` one costs the fast path a twentieth of its speed. */
export function hide(object: object, fields: Record<string, unknown>): void {
  for (const name in fields) Object.defineProperty(object, name, { value: fields[name] });
}

/** What `GroupMutex`, `Mutex` and `RwLock` have in common. */
export abstract class Lock<Kind extends LockKind> {
  /** @internal */
  declare protected readonly attachment: Attachment;

  /** @internal */
  protected constructor(attachment: Attachment) {
    hide(this, { attachment });
  }

  /** Send this to other threads in `workerData`, a task or a message, and give it to `from` there. */
  get handle(): LockHandle<Kind> {
    return registry.handleOf(this.attachment) as unknown as LockHandle<Kind>;
  }

  /**
   * Recovers the lock when `target`, or one of its workers, exits. Workers that this thread starts after it has loaded
   * the library are watched without this call.
   */
  watch(target: Watchable): void {
    opened(this.attachment);
    registry.watcher.watch(target);
    registry.keep(this.attachment);
  }

  /** Who holds the lock and who waits for it. */
  inspect(): LockState {
    return opened(this.attachment).inspect();
  }

  /**
   * Detaches this thread. Its pending requests reject with `ERR_LOCK_CLOSED`, as do later calls. Its holds stay good
   * until released, and then its slot is free. Other threads are not affected. A second call does nothing.
   */
  close(): void {
    const attachment = this.attachment.isForgotten ? registry.keep(this.attachment) : this.attachment;
    if (!attachment.isOpen) return;
    attachment.isOpen = false;
    attachment.lock.leave();
  }
}
