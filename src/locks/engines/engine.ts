import type { Arrival } from "../../memory/async-memory.js";
import type { Cell } from "../../memory/memory.js";
import type { Session } from "../calls/session.js";

/** For `idleLease`: every call must go through the engine. */
export const NO_LEASE = 0;

/** Where the thread remembers which session its slot's cells name. Undefined if that is not known. */
export interface Named {
  session: Session | undefined;
  /** The latest long name's tail, of which the next one need not write the words that it shares. */
  tail: readonly number[];
}

export interface Occupant {
  readonly holds: boolean;
  readonly session: Session;
}

/**
 * Runs one family of algorithms for one slot. To the algorithm that is one process, which is inside for at most one
 * session and has at most one async wait under way. Every engine has every member.
 */
export interface Engine {
  readonly slot: number;
  /** Where deaths inside are counted. */
  readonly damage: Cell;
  /** The session of the async wait under way. */
  readonly pending: Session | undefined;

  /** Enters if that needs no wait, or with `maySpin` only one that an event loop can spare. */
  tryEnter(session: Session, maySpin: boolean): boolean;
  /** Blocks. False if `deadline` passed first. */
  enter(session: Session, deadline: number): boolean;
  /**
   * `enter`, in a thread whose async requests are waiting. It goes ahead of them, and they keep their place if they can.
   * `areFriends` says that they could all share the lock with it.
   */
  enterAhead(session: Session, deadline: number, areFriends: boolean): boolean;
  /** Never blocks, and may call `arrive` before it returns. */
  startEntering(session: Session, arrive: Arrival): void;
  /** Asks the wait under way to back out, which not every algorithm can. Its `arrive` is still called. */
  withdraw(): void;
  /** Also ends a wait to share, without calling its `arrive`. */
  exit(): void;

  /** While inside: the damage word. */
  readDamage(): number;
  /** While inside: what lets the fast path hold this session again, or `NO_LEASE`. */
  idleLease(): number;
  /** While inside: whether another hold of the same session would be fair to other threads. */
  mayShare(session: Session): boolean;
  /** While inside: calls `arrive` when `mayShare` has become true. */
  startSharing(session: Session, arrive: Arrival): void;
  /** Whether the thread wants a place in the queue for its next `startEntering`. Only while inside may it begin to. */
  reserve(isWanted: boolean): void;

  /** After an error on the way in: leaves no ticket and no hold behind. */
  abandonEntry(): void;
  /** Undefined if the slot's thread neither holds nor waits. */
  occupant(): Occupant | undefined;
  /** Cleans up after the slot's thread, which has stopped. Never waits. */
  recover(threadId: number): void;
}
