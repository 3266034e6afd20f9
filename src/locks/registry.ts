import type { Algorithm } from "../algorithms/algorithm.js";
import { LeaseEngine } from "./lease-engine.js";
import type { Shape } from "./options.js";
import { PublishedEngine } from "./published-engine.js";
import { currentThreadId, oncePerThread } from "./runtime.js";
import { checkHandle, type HandleData, identityOf, LAYOUT_VERSION, SharedLock } from "./shared-lock.js";
import { ThreadLock } from "./thread-lock.js";
import type { LockKind } from "./types.js";
import { Watcher } from "./watcher.js";

/** What the public objects of one lock in one thread have in common. While one of them lives, so does this. */
export interface Attachment {
  readonly lock: ThreadLock;
  isOpen: boolean;
  handle: HandleData | undefined;
}

interface Entry {
  readonly id: string;
  readonly lock: ThreadLock;
  attachment: WeakRef<Attachment> | undefined;
}

/** A worker may have been sent a lock that it has yet to use, so this many unused ones stay watched while any runs. */
const UNUSED_KEPT = 64;

/**
 * The locks that this thread shares with others, by identity. It gives a thread one slot however often a handle arrives,
 * recovers every lock when a worker exits, and forgets a lock when nothing refers to it and no worker depends on it.
 */
class Registry {
  readonly watcher = new Watcher((threadId) => this.recover(threadId));
  private readonly entries = new Map<string, Entry>();
  /** Entries that the program can no longer reach, oldest first. */
  private readonly orphans = new Set<Entry>();
  /** A handle keeps its lock attached, and finds it again quickly. */
  private readonly byHandle = new WeakMap<object, Attachment>();
  private readonly finalizer = new FinalizationRegistry<Entry>((entry) => {
    if (entry.attachment?.deref() === undefined) this.orphan(entry);
  });
  private isSweepingSoon = false;

  /** Not registered until its handle is taken, since until then no other thread can have it. */
  create(shape: Shape): Attachment {
    return { lock: threadLockOn(new SharedLock(shape)), isOpen: true, handle: undefined };
  }

  handleOf(attachment: Attachment): HandleData {
    if (attachment.handle !== undefined) return attachment.handle;
    const { shared } = attachment.lock;
    shared.stamp();
    const handle = shared.toHandle();
    attachment.handle = handle;
    this.byHandle.set(handle, attachment);
    this.track(this.register(identityOf(handle.buffer), attachment.lock), attachment);
    return handle;
  }

  attach(handle: unknown, kind: LockKind, algorithm?: Algorithm): Attachment {
    const known = this.byHandle.get(handle as object);
    if (known?.isOpen && known.lock.shared.shape.kind === kind) return known;

    checkHandle(handle, kind);
    const id = identityOf(handle.buffer);
    const entry = this.entries.get(id) ?? this.register(id, threadLockOn(SharedLock.attach(handle, algorithm)));
    let attachment = entry.attachment?.deref();
    if (attachment === undefined || !attachment.isOpen) {
      attachment = { lock: entry.lock, isOpen: true, handle };
      entry.lock.stay();
      this.track(entry, attachment);
    }
    this.byHandle.set(handle, attachment);
    return attachment;
  }

  private register(id: string, lock: ThreadLock): Entry {
    const entry: Entry = { id, lock, attachment: undefined };
    this.entries.set(id, entry);
    return entry;
  }

  private track(entry: Entry, attachment: Attachment): void {
    entry.attachment = new WeakRef(attachment);
    this.orphans.delete(entry);
    this.finalizer.register(attachment, entry);
  }

  private recover(threadId: number): void {
    for (const { lock } of this.entries.values()) {
      lock.shared.slots.reclaim(threadId, currentThreadId(), (slot) => lock.engine.recover(slot, threadId));
    }
    this.sweep();
  }

  private orphan(entry: Entry): void {
    if (this.entries.get(entry.id) !== entry) return;
    this.orphans.add(entry);
    if (this.isSweepingSoon) return;
    this.isSweepingSoon = true;
    Promise.resolve().then(() => this.sweep());
  }

  private sweep(): void {
    this.isSweepingSoon = false;
    const unused: Entry[] = [];
    for (const entry of this.orphans) {
      const { lock } = entry;
      if (!lock.isIdle) continue;
      lock.leave();
      if (!this.watcher.isWatchingUserOf(lock.shared.slots)) unused.push(entry);
    }
    const kept = this.watcher.isWatchingAny ? UNUSED_KEPT : 0;
    for (const entry of unused.slice(0, Math.max(unused.length - kept, 0))) {
      this.orphans.delete(entry);
      this.entries.delete(entry.id);
    }
  }
}

function threadLockOn(shared: SharedLock): ThreadLock {
  const Engine = shared.shape.algorithm.name === "lease" ? LeaseEngine : PublishedEngine;
  return new ThreadLock(shared, new Engine(shared));
}

// Made at load time, so that a pool which is started before its lock is watched as well.
export const registry = oncePerThread(`registry.${LAYOUT_VERSION}`, () => new Registry());
