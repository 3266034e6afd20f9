import type { Lease } from "../algorithms/group/lease/lease.js";
import type { Session } from "./session.js";

/** How an async request ended: whether the thread is now inside, or else what went wrong, if anything. */
export type Arrival = (entered: boolean, error?: unknown) => void;

/**
 * One thread's slot in a lock. It is inside for at most one session, and has at most one request under way.
 * Only `lease` has the optional members.
 */
export interface Seat {
  /** For the fast path. */
  readonly lease?: Pick<Lease, "word" | "wakeWatchers">;
  /** Enters if that needs no wait. */
  tryEnter(session: Session): boolean;
  /** Blocks. False if `deadline` passed first. */
  enter(session: Session, deadline: number): boolean;
  /** Never blocks, and may call `arrive` before it returns. */
  startEntering(session: Session, arrive: Arrival): void;
  /** Asks the request under way to back out, which not every algorithm can. With `blocking`, waits for its end. */
  giveUp(blocking: boolean): void;
  exit(): void;

  /** While inside: whether another hold of the same session would be fair to other threads. */
  mayShare(): boolean;
  /** While inside: calls `arrive` when `mayShare` has become true. */
  startWaitingToShare?(arrive: Arrival): void;
  /** While inside: takes a place in the queue for the next `startEntering`. */
  reserve?(): void;
  /** Gives up a reserved place, if there is one. */
  unreserve?(): void;

  isAbandoned?(): boolean;
  markConsistent?(): void;
  /** Leaves the slot ready for another thread. */
  vacate?(): void;
}

export interface Occupant {
  readonly holds: boolean;
  readonly session: Session;
}

/** Runs one family of algorithms behind the lock classes. */
export interface Engine {
  /** Throws if the algorithm cannot serve a session that is otherwise valid. */
  checkSession(session: Session): void;
  /** Throws if the lock can no longer be used. */
  checkIntact(): void;
  seat(slot: number): Seat;
  /** Undefined if the slot's thread neither holds nor waits. */
  occupantOf(slot: number): Occupant | undefined;
  /** Cleans up after a thread that has stopped. Never waits. */
  recover(slot: number, threadId: number): void;
}
