import { Condition, GroupMutex, Mutex } from "group-mutex";
import { describe, expect, test } from "vitest";
import { puppet } from "../support/puppet.js";
import { blockUntil, sharedInts } from "../support/shared.js";
import { eventually, inThread, inThreads, isPending } from "../support/threads.js";

const withCode = (code) => expect.objectContaining({ code });

/** A worker that waits once. It is waiting when this resolves. */
async function waiter(mutex, condition, async) {
  const flag = sharedInts(1);
  const thread = inThread(
    async ({ Condition, Mutex, raise }, { handles, flag, async }) => {
      const [hold, condition] = [Mutex.from(handles[0]).acquireSync(), Condition.from(handles[1])];
      raise(flag);
      await condition[async ? "wait" : "waitSync"](hold);
      hold.release();
      return { abandoned: hold.abandoned };
    },
    { handles: [mutex.handle, condition.handle], flag, async },
  );
  blockUntil(flag);
  await mutex.run(() => {});
  return thread;
}

test("notifyOne wakes the oldest waiter and notifyAll the rest, and a notification is not kept", async () => {
  const [mutex, condition, woken] = [new Mutex(), new Condition(), []];
  condition.notifyOne();
  const waits = [1, 2, 3].map((id) => mutex.run((hold) => condition.wait(hold).then(() => woken.push(id))));
  await mutex.run(() => condition.notifyOne());
  await waits[0];
  expect(await isPending(Promise.race(waits.slice(1)))).toBe(true);
  condition.notifyAll();
  await Promise.all(waits);
  expect(woken).toEqual([1, 2, 3]);
});

test("wait has the lock again when it times out or is aborted", async () => {
  const [mutex, condition, controller] = [new Mutex(), new Condition(), new AbortController()];
  const hold = mutex.acquireSync();
  for (const timeout of [0, 2]) {
    expect(() => condition.waitSync(hold, { timeout })).toThrow(withCode("ERR_LOCK_TIMEOUT"));
    await expect(condition.wait(hold, { timeout })).rejects.toEqual(withCode("ERR_LOCK_TIMEOUT"));
    expect(mutex.tryAcquire()).toBeNull();
  }

  const aborted = condition.wait(hold, controller);
  const other = mutex.acquireSync();
  controller.abort("stop");
  expect(await isPending(aborted)).toBe(true);
  other.release();
  await expect(aborted).rejects.toBe("stop");
  expect(mutex.tryAcquire()).toBeNull();
  hold.release();
  expect(mutex.tryAcquire()).not.toBeNull();
});

test("a hold that is released while it waits ends nobody else's, and does not take the lock back", async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  const hold = mutex.acquireSync();
  const waiting = condition.wait(hold);
  const other = mutex.acquireSync();
  hold.release();
  expect(mutex.tryAcquire()).toBeNull();
  other.release();
  condition.notifyOne();
  await waiting;
  expect(mutex.tryAcquire()).not.toBeNull();
});

describe.each([false, true])("with waiters in workers (async: %s)", (async) => {
  test("a notification is not lost to a waiter that gives up", async () => {
    const [mutex, condition, controller] = [new Mutex(), new Condition(), new AbortController()];
    const hold = mutex.acquireSync();
    const first = condition
      .wait(hold, controller)
      .finally(hold.release)
      .catch((reason) => reason);
    const second = await waiter(mutex, condition, async);
    condition.notifyOne();
    controller.abort("stop");
    expect([await first, await second.result]).toEqual(["stop", { abandoned: false }]);
  });

  test.each(["before", "after"])("nor to one that dies %s it", async (when) => {
    const [mutex, condition] = [new Mutex(), new Condition()];
    const [first, second] = [await waiter(mutex, condition, async), await waiter(mutex, condition, async)];
    const hold = mutex.acquireSync();
    if (when === "before") {
      await first.worker.terminate();
      hold.release();
      expect(await isPending(second.result)).toBe(true);
    }
    condition.notifyOne();
    if (when === "after") await eventually(() => mutex.inspect().waiters.length === 1);
    await first.worker.terminate();
    hold.release();
    expect(await second.result).toEqual({ abandoned: false });
  });

  test("the hold is abandoned afterwards if a holder died meanwhile", async () => {
    const [mutex, condition] = [new Mutex(), new Condition()];
    const waiting = await waiter(mutex, condition, async);
    await (await puppet(mutex).holding()).worker.terminate();
    condition.notifyOne();
    expect(await waiting.result).toEqual({ abandoned: true });
  });
});

test("a bounded buffer delivers every item once, with notifyOne alone", async () => {
  const handles = [new Mutex(), new Condition(), new Condition()].map(({ handle }) => handle);
  const take = async ({ Condition, Mutex }, { handles, slot, index }) => {
    const [mutex, notFull, notEmpty] = handles.map((handle, at) => (at ? Condition : Mutex).from(handle));
    const isProducer = index < 2;
    const [awaited, signalled] = isProducer ? [notFull, notEmpty] : [notEmpty, notFull];
    let sum = 0;
    for (let item = 1; item <= 500; item++) {
      await mutex.run(async (hold) => {
        while ((slot[0] !== 0) === isProducer) await awaited[(item + index) % 2 ? "wait" : "waitSync"](hold);
        sum += slot[0];
        slot[0] = isProducer ? item : 0;
        signalled.notifyOne();
      });
    }
    return sum;
  };
  const sums = await inThreads(4, take, { handles, slot: sharedInts(1) });
  expect(sums[2] + sums[3]).toBe(500 * 501);
});

test("close rejects a wait once it has the lock again", async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  const waiting = condition.wait(mutex.acquireSync());
  condition.close();
  await expect(waiting).rejects.toEqual(withCode("ERR_LOCK_CLOSED"));
  expect(mutex.tryAcquire()).toBeNull();
});

test("only the live hold of a Mutex will do", async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  const released = mutex.runSync((hold) => hold);
  for (const hold of [undefined, mutex, released, new GroupMutex().acquireSync("a")]) {
    await expect(condition.wait(hold)).rejects.toThrow("hold of a Mutex");
    expect(() => condition.waitSync(hold)).toThrow(TypeError);
  }
});
