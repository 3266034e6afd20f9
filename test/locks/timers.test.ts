import { Condition, KeyedLock, Mutex, Semaphore, SessionQueue } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { delay } from "../support/shared.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.doUnmock("../../src/platform/time.js");
});

// A `waitAsync` cannot be cancelled, and Node takes seconds over 100,000 whose timeouts come together.
describe("calls that queue without a turn of the event loop leave few timeouts behind", () => {
  const nothing = async () => {};
  const twice = (call) => Promise.all([call(), call()]);
  const [mutex, keyed, semaphore, condition] = [new Mutex(), new KeyedLock(), new Semaphore(1), new Condition()];
  const queue = new SessionQueue({ concurrency: 1, linger: 60_000, turn: 60_000 });

  test.each([
    ["Mutex", () => twice(() => mutex.run(nothing))],
    ["KeyedLock", () => twice(() => keyed.run("key", nothing))],
    ["Semaphore", () => twice(() => semaphore.run(nothing))],
    [
      "Condition",
      () => Promise.all([mutex.run((hold) => condition.wait(hold)), mutex.run(() => condition.notifyOne())]),
    ],
    [
      "SessionQueue",
      async () => {
        const rival = new AbortController();
        const tasks = [queue.run("a", nothing), queue.run("b", nothing, { signal: rival.signal }).catch(nothing)];
        await tasks[0];
        rival.abort();
      },
    ],
  ])("%s", async (_, contend) => {
    const waitAsync = vi.spyOn(Atomics, "waitAsync");
    for (let round = 0; round < 500; round++) await contend();
    expect(waitAsync.mock.calls.filter(([, , , timeout]) => timeout !== undefined).length).toBeLessThan(10);
  });
});

describe("the library's timers", () => {
  /** `later` on a clock that only `passTo` moves. Its alarms come `early` ms too soon. */
  async function onVirtualTime(early = 0) {
    let time = 0;
    const alarms = new Set();
    vi.resetModules();
    vi.doMock("../../src/platform/time.js", () => ({ NEVER: Infinity, now: () => time, still: new Int32Array(1) }));
    vi.spyOn(Atomics, "waitAsync").mockImplementation((_, __, ___, ms) => ({
      value: new Promise((resolve) => alarms.add({ at: time + ms - early, resolve })),
    }));
    const { later } = await import("../../src/platform/timers.js");
    const rung = [];
    async function passTo(end) {
      while (time < end) {
        time++;
        for (const alarm of alarms) if (alarm.at <= time && alarms.delete(alarm)) alarm.resolve();
        await delay(0);
      }
    }
    return { rung, passTo, later, note: (name) => () => rung.push(`${name} at ${time}`) };
  }

  test("run out once each and on time, in whatever order they were set or cancelled", async () => {
    const { rung, passTo, later, note } = await onVirtualTime();
    later(9, note("long"));
    later(3, note("short"));
    later(1, note("cancelled"))();
    later(3, () => later(2, note("nested")));
    await passTo(12);
    later(2, note("afterwards"));
    await passTo(20);
    expect(rung).toEqual(["short at 3", "nested at 5", "long at 9", "afterwards at 14"]);
  });

  test("can be cancelled by one that runs out with them", async () => {
    const { rung, passTo, later, note } = await onVirtualTime();
    later(2, () => cancel());
    const cancel = later(2, note("cancelled"));
    later(2, note("kept"));
    await passTo(5);
    expect(rung).toEqual(["kept at 2"]);
  });

  test("do not wait again when the runtime's timer is a little early", async () => {
    const { rung, passTo, later, note } = await onVirtualTime(1);
    later(4, note("early"));
    await passTo(8);
    expect(rung).toEqual(["early at 3"]);
  });
});
