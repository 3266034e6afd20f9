import type { Workload } from "../harness/workload.js";

export type Session = number | string;

/** Work done inside or between holds. Only async callers are ever given one that returns a promise. */
export type Step = () => Promise<unknown> | undefined;

/** One blocking passage: acquire, the critical section, release. */
export type Passage = (session: Session) => void;

/**
 * One async passage is `leave(await enter(session))`. It comes in halves so that the loop awaits the lock's own
 * promise, since a wrapper's would cost as much as a fast lock.
 */
export interface AsyncPassage {
  enter(session: Session): Promise<unknown>;
  leave(entered: unknown): Promise<unknown> | undefined;
}

/** One thread's ways through a lock, each given the critical section. */
export interface Attached {
  blocking?(inside: Step): Passage;
  async?(inside: Step): AsyncPassage;
}

/** Which lock, and how it is built. Plain data, since it crosses to other processes. */
export interface Spec {
  /** A peer, a class of the library, a catalogue entry or the path of an algorithm file. */
  readonly name: string;
  readonly maxThreads?: number;
  readonly packed?: boolean;
  /** Sessions are strings. */
  readonly strings?: boolean;
  /** Which build of the package, if not this one as it is. `other` is the one named by `--against`. */
  readonly build?: "minified" | "other";
  /** It is there to show the cost of everything but a lock, so it is not asked to exclude anybody. */
  readonly unchecked?: boolean;
}

export interface Contender<Handle = unknown> {
  /** Who may hold it together. A read-write lock reads in session 1 and writes in every other. */
  readonly kind: "group" | "mutex" | "read-write";
  /** It cannot be shared between threads. */
  readonly oneThread?: boolean;
  /** The result is posted to every thread. */
  create(load: Workload): Handle;
  attach(handle: Handle, thread: number): Attached;
}

export const READ_SESSION = 1;

/** The async passage of a lock that answers with a guard. */
export function guarded<Guard>(
  enter: (session: Session) => Promise<Guard>,
  release: (guard: Guard) => void,
): (inside: Step) => AsyncPassage {
  return (inside) => {
    const releaseAfter = (pending: Promise<unknown>, guard: Guard) => pending.then(() => release(guard));
    return {
      enter,
      leave(guard: Guard) {
        const pending = inside();
        if (pending !== undefined) return releaseAfter(pending, guard);
        release(guard);
      },
    };
  };
}

export function describeSpec({ name, maxThreads, packed, strings, build }: Spec): string {
  const details = [
    maxThreads && `${maxThreads} slots`,
    packed && "packed",
    strings && "strings",
    build && `${build} build`,
  ].filter(Boolean);
  return details.length === 0 ? name : `${name} (${details.join(", ")})`;
}
