import { NO_TAIL } from "../../algorithms/parts/names.js";
import { oncePerThread } from "../../platform/host.js";
import { NO_SLOT } from "../../protocols/slots.js";
import type { Session } from "../calls/session.js";
import { NO_LEASE } from "../engines/engine.js";

/*
 * What a thread knows about one lock. Every copy of the handle that reaches the thread makes a side, and they share this.
 *
 *   state       holds   idleLease   busySide    a request                          a release
 *   idle        0       none        none        goes to the engine
 *   leased      0       a lease     none        is one compare-and-swap
 *   fast        1       a lease     none        makes the state "busy"             is one atomic operation
 *   busy        any     none        a side      goes to that side                  goes to that side
 *   forgotten   0       none        none        finds the lock's state afresh
 *
 * A state is busy while async requests wait, and while it has holds that the fast path cannot end. Only then does it
 * refer to the lock's memory. So the thread keeps no lock alive that it is not using, and needs no help from the garbage
 * collector, which reports through the event loop: a busy piscina worker never gets there.
 */
export class SideState {
  slot = NO_SLOT;
  holds = 0;
  /** The session that the slot names: that of the holds, or of the latest request. */
  session: Session | undefined = undefined;
  tail = NO_TAIL;
  idleLease = NO_LEASE;
  /** With a lease: the cells that the fast path uses. */
  word = 0;
  sessionCell = 0;
  busySide: object | undefined = undefined;
  /** The count of deaths when the lock last had no dead thread in it, and when this thread last waited for that. */
  deathsSeen = 0;
  deathsAwaited = 0;
  /** How often the lock has been closed. A side that began before the latest time is closed. */
  closings = 0;
  /** Closed and not attached again, so the slot goes when the last hold has ended. */
  isLeaving = false;
  isForgotten = false;
}

/** Beyond this many locks, the idle ones are forgotten. Each takes about 200 bytes. */
const MOST_REMEMBERED = 2 ** 14;

/** The states of the locks that this thread shares with others, by identity. */
class States {
  private readonly byId = new Map<string, SideState>();
  private limit = MOST_REMEMBERED;

  of(id: string): SideState {
    return this.byId.get(id) ?? this.remember(id, new SideState());
  }

  remember(id: string, state: SideState): SideState {
    if (this.byId.size >= this.limit) this.forgetIdle();
    this.byId.set(id, state);
    return state;
  }

  /** That costs a lock nothing but its lease: the slot is found again in shared memory. */
  private forgetIdle(): void {
    for (const [id, state] of this.byId) {
      if (state.holds > 0 || state.busySide !== undefined) continue;
      state.isForgotten = true;
      state.idleLease = NO_LEASE;
      this.byId.delete(id);
    }
    this.limit = Math.max(MOST_REMEMBERED, 2 * this.byId.size);
  }
}

export const states = oncePerThread("states", () => new States());
