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
  /** Where one thread's passage waits for another's: lets the others go, since this one has made its last. */
  finish?(): void;
}

/** Which lock, and how it is built. Plain data, since it crosses to other processes. */
export interface Spec {
  /** A peer, a class of the library, a catalogue entry or the path of an algorithm file. */
  readonly name: string;
  readonly maxThreads?: number;
  readonly packed?: boolean;
  /** Sessions are strings. */
  readonly strings?: boolean;
  /** For a semaphore. */
  readonly permits?: number;
  /** Which build of the package, if not this one as it is. `other` is the one named by `--against`. */
  readonly build?: "minified" | "other";
  /** It is there to show the cost of everything but a lock, so it is not asked to exclude anybody. */
  readonly unchecked?: boolean;
}

export interface Contender<Handle = unknown> {
  /**
   * Who may hold it together. A read-write lock reads in session 1 and writes in every other. A keyed lock takes the
   * session as its key. A semaphore is a mutex with `permits`.
   */
  readonly kind: "group" | "mutex" | "read-write" | "keyed";
  /** It cannot be shared between threads. */
  readonly oneThread?: boolean;
  /** The result is posted to every thread. */
  create(load: Workload): Handle;
  attach(handle: Handle, thread: number, isStopped: () => boolean): Attached;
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

/** The async passage of a lock that takes a callback. */
export function scoped(run: (session: Session, inside: Step) => Promise<unknown>): (inside: Step) => AsyncPassage {
  return (inside) => ({ enter: (session) => run(session, inside), leave: () => undefined });
}

export function describeSpec({ name, maxThreads, packed, strings, permits, build }: Spec): string {
  const details = [
    maxThreads && `${maxThreads} slots`,
    packed && "packed",
    strings && "strings",
    permits && `${permits} permits`,
    build && `${build} build`,
  ].filter(Boolean);
  return details.length === 0 ? name : `${name} (${details.join(", ")})`;
}
