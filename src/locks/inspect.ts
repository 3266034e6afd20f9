import type { Engine } from "./engine.js";
import type { Slots } from "./slots.js";
import type { LockState } from "./types.js";

/** Who holds and who waits, as shared memory tells it. The request of `ownSlot` is left to its thread, which knows more. */
export function readState(slots: Slots, engine: Engine, ownSlot: number): LockState {
  const state: LockState = { holders: [], waiters: [] };
  for (let slot = 0; slot < slots.count; slot++) {
    const threadId = slots.threadOf(slot);
    const occupant = threadId === undefined ? undefined : engine.occupantOf(slot);
    if (threadId === undefined || occupant === undefined) continue;
    if (occupant.holds) state.holders.push({ threadId, session: occupant.session });
    else if (slot !== ownSlot) state.waiters.push({ threadId, session: occupant.session });
  }
  return state;
}
