import type { LockState, LockUser } from "../calls/types.js";
import type { Occupant } from "../engines/engine.js";
import type { SharedLock } from "../engines/shared-lock.js";

/** Who holds and who waits, as shared memory tells it. The requests of the thread in `ownSlot` are left out. */
export function readUsers(
  { slots, cells, memory }: SharedLock,
  ownSlot: number,
  occupantOf: (slot: number) => Occupant | undefined,
): LockState {
  const found: LockState = { holders: [], waiters: [] };
  for (let slot = 0, { used } = slots; slot < used; slot++) {
    const threadId = slots.threadOf(slot);
    const occupant = threadId === undefined ? undefined : occupantOf(slot);
    if (threadId === undefined || occupant === undefined) continue;
    const { holds, session } = occupant;
    const isOwn = slot === ownSlot;
    const waiting = isOwn ? 0 : memory.load(cells.waitingIn(slot));
    const user: LockUser = { threadId, session, ...(waiting > (holds ? 0 : 1) && { waiting }) };
    if (holds) found.holders.push(user);
    else if (!isOwn) found.waiters.push(user);
  }
  return found;
}
