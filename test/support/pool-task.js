import { GroupMutex } from "../../dist/index.js";
import { block, checkIn, checkOut, delay, raise } from "./shared.js";

/** A pool's task. With `stuck` it takes the lock and then writes for ever, as a task does that must be aborted. */
export default function task({ handle, session, judge, stuck, blocking }) {
  const lock = GroupMutex.from(handle);
  if (stuck)
    return lock.runSync(session, () => {
      for (;;) raise(stuck);
    });
  const finish = (hold) => {
    checkOut(judge, session);
    return hold.abandoned;
  };
  if (blocking) {
    return lock.runSync(session, (hold) => {
      checkIn(judge, session);
      block(1);
      return finish(hold);
    });
  }
  return lock.run(session, async (hold) => {
    checkIn(judge, session);
    await delay(1);
    return finish(hold);
  });
}
