import type { Algorithm } from "../algorithms/algorithm.js";
import { LeaseEngine } from "./lease-engine.js";
import type { Shape } from "./options.js";
import { PublishedEngine } from "./published-engine.js";
import { currentThreadId, oncePerThread } from "./runtime.js";
import { checkHandle, type HandleData, identityOf, LAYOUT_VERSION, SharedLock } from "./shared-lock.js";
import { ThreadLock } from "./thread-lock.js";
import type { LockKind } from "./types.js";
import { Watcher } from "./watcher.js";

/** What the public objects of one lock in one thread have in common. */
export interface Attachment {
  readonly lock: ThreadLock;
  /** False once closed, or forgotten by the registry. */
  isOpen: boolean;
  isForgotten: boolean;
  /** Stands in for a forgotten one that turned out to be in use. */
  successor: Attachment | undefined;
  handle: HandleData | undefined;
}

interface Entry {
  readonly id: string;
  readonly lock: ThreadLock;
  attachment: { deref(): Attachment | undefined } | undefined;
}

/** How many idle locks a thread remembers only because their handles passed through it. */
const VISITORS_KEPT = 64;
/** A worker may have been sent a lock that it has yet to use, so this many unused ones stay watched while any runs. */
const UNUSED_KEPT = 64;

/**
 * The locks that this thread shares with others, by identity. It gives a thread one slot however often a handle arrives,
 * and recovers every lock when a worker exits.
 *
 * A lock that the thread created, watches or keeps using is a resident, remembered until it has been collected. Any other
 * is a visitor, forgotten when enough newer ones have come. Collection cannot serve for those: it reports through the
 * event loop, to which a busy piscina worker never returns.
 */
class Registry {
  readonly watcher = new Watcher((threadId) => this.recover(threadId));
  private readonly entries = new Map<string, Entry>();
  /** Both oldest first. An orphan is a resident that the program can no longer reach. */
  private readonly visitors = new Set<Entry>();
  private readonly orphans = new Set<Entry>();
  private readonly finalizer = new FinalizationRegistry<Entry>((entry) => {
    if (entry.attachment?.deref() === undefined) this.orphan(entry);
  });
  private isSweepingSoon = false;

  /** Not registered until its handle is taken, since until then no other thread can have it. */
  create(shape: Shape): Attachment {
    return attachmentTo(threadLockOn(new SharedLock(shape)), undefined);
  }

  handleOf(attachment: Attachment): HandleData {
    if (attachment.handle !== undefined) return attachment.handle;
    const { shared } = attachment.lock;
    shared.stamp();
    const handle = shared.toHandle();
    attachment.handle = handle;
    tie(handle, attachment);
    this.settle(this.register(identityOf(handle.buffer), attachment.lock), attachment);
    return handle;
  }

  attach(handle: unknown, kind: LockKind, algorithm?: Algorithm): Attachment {
    const known = (handle as { [ATTACHMENT]?: Attachment } | null | undefined)?.[ATTACHMENT];
    if (known?.isOpen && known.lock.shared.shape.kind === kind) return known;

    checkHandle(handle, kind);
    const id = identityOf(handle.buffer);
    const entry = this.entries.get(id) ?? this.admit(id, SharedLock.attach(handle, algorithm));
    let attachment = entry.attachment?.deref();
    if (attachment === undefined || !attachment.isOpen) {
      const fresh = attachmentTo(entry.lock, handle);
      entry.lock.stay();
      if (this.visitors.has(entry)) entry.attachment = { deref: () => fresh };
      else this.settle(entry, fresh);
      attachment = fresh;
    }
    tie(handle, attachment);
    return attachment;
  }

  /** The attachment that now serves for `attachment`, whose lock becomes a resident. */
  keep(attachment: Attachment): Attachment {
    const { handle, successor, lock } = attachment;
    if (successor !== undefined || handle === undefined) return successor ?? attachment;
    const { kind, algorithm } = lock.shared.shape;
    const current = attachment.isForgotten ? this.attach(handle, kind, algorithm) : attachment;
    if (attachment.isForgotten) attachment.successor = current;
    const entry = this.entries.get(identityOf(handle.buffer));
    if (entry !== undefined && this.visitors.delete(entry)) this.settle(entry, current);
    return current;
  }

  private register(id: string, lock: ThreadLock): Entry {
    const entry: Entry = { id, lock, attachment: undefined };
    this.entries.set(id, entry);
    return entry;
  }

  private admit(id: string, shared: SharedLock): Entry {
    const [oldest] = this.visitors;
    if (oldest !== undefined && this.visitors.size >= VISITORS_KEPT) this.dismiss(oldest);
    const entry = this.register(id, threadLockOn(shared));
    this.visitors.add(entry);
    return entry;
  }

  private dismiss(visitor: Entry): void {
    this.visitors.delete(visitor);
    const attachment = visitor.attachment?.deref() as Attachment;
    if (!visitor.lock.isIdle || this.watcher.isWatchingUserOf(visitor.lock.shared.slots)) {
      this.settle(visitor, attachment);
      return;
    }
    attachment.isForgotten = attachment.isOpen;
    attachment.isOpen = false;
    visitor.lock.leave();
    this.entries.delete(visitor.id);
  }

  private settle(entry: Entry, attachment: Attachment): void {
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

/** A handle keeps its lock attached, and finds it again quickly. No copy gets the property, and a `WeakMap` never shrinks. */
const ATTACHMENT = Symbol("attachment");

function tie(handle: HandleData, attachment: Attachment): void {
  Reflect.defineProperty(handle, ATTACHMENT, { value: attachment, writable: true });
}

function attachmentTo(lock: ThreadLock, handle: HandleData | undefined): Attachment {
  return { lock, isOpen: true, isForgotten: false, successor: undefined, handle };
}

function threadLockOn(shared: SharedLock): ThreadLock {
  const Engine = shared.shape.algorithm.name === "lease" ? LeaseEngine : PublishedEngine;
  return new ThreadLock(shared, new Engine(shared));
}

// Made at load time, so that a pool which is started before its lock is watched as well.
export const registry = oncePerThread(`registry.${LAYOUT_VERSION}`, () => new Registry());
