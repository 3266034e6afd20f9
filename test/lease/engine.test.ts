import { expect, test } from "vitest";
import { EXCLUSIVE, READ } from "../../src/locks/calls/session.js";
import { LeaseEngine } from "../../src/locks/engines/lease-engine.js";
import { lockShape } from "../../src/locks/engines/shape.js";
import { SharedLock } from "../../src/locks/engines/shared-lock.js";
import { interceptAtomics } from "../support/shared.js";

const nothing = () => {};
const soon = () => performance.now() + 5000;
const newLock = () => new SharedLock(lockShape("RwLock", { maxThreads: 3 }), nothing, undefined, nothing);
const engineIn = (lock, slot) => new LeaseEngine(lock, slot, { session: undefined, tail: [] });

/** What the lock would say about damage if the thread in slot 0 stopped before each access of `act`. */
function damageAfterEachDeath(lock, act) {
  const snapshots = [];
  const restore = interceptAtomics(() => snapshots.push(lock.words.slice()));
  try {
    act();
  } finally {
    restore();
  }
  return snapshots.map((words) => {
    const copy = newLock();
    copy.words.set(words);
    engineIn(copy, 0).recover();
    return engineIn(copy, 1).readDamage();
  });
}

test("a reader that first waits the holders out, ahead of its thread's async write, can die without damage", () => {
  const lock = newLock();
  const [mine, reader, writer] = [0, 1, 2].map((slot) => engineIn(lock, slot));
  reader.enter(READ, soon());
  mine.enterAhead(READ, soon(), false);
  mine.exit();
  mine.startEntering(EXCLUSIVE, nothing);
  writer.publish(EXCLUSIVE);
  writer.lease.reserve(0, true);
  reader.exit();

  const reading = damageAfterEachDeath(lock, () => expect(mine.enterAhead(READ, soon(), false)).toBe(true));
  expect(new Set(reading)).toEqual(new Set([0]));

  mine.exit();
  mine.reserve(false);
  writer.lease.leaveQueue();
  mine.enter(EXCLUSIVE, soon());
  expect(damageAfterEachDeath(lock, () => mine.exit())[0]).not.toBe(0);
});

test("a blocking call that joins the holders from the front does not begin a new turn", () => {
  const lock = newLock();
  const [mine, reader] = [0, 1].map((slot) => engineIn(lock, slot));
  reader.enter(READ, soon());
  mine.enterAhead(READ, soon(), false);
  mine.exit();
  mine.startEntering(EXCLUSIVE, nothing);
  const turnStart = lock.memory.load(lock.cells.turnStart);
  expect(mine.enterAhead(READ, soon(), false)).toBe(true);
  expect(lock.memory.load(lock.cells.turnStart)).toBe(turnStart);
});
