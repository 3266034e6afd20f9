import { GroupMutex, Mutex } from "group-mutex";
import { describe, expect, test } from "vitest";
import { hammer, SURE_WAYS } from "../support/hammer.js";
import { sharedInts } from "../support/shared.js";
import { inThread } from "../support/threads.js";

const CLASSICS = [
  "ttas",
  "ticket",
  "anderson",
  "mcs",
  "clh",
  "peterson",
  "dekker",
  "lamport-fast",
  "szymanski",
  "rooms",
];

describe.each(CLASSICS)("%s on real threads", (algorithm) => {
  test("loses no update while its slots pass to new threads and its counters go round", async () => {
    const { handle } = new Mutex({ algorithm, maxThreads: 3 });
    const total = sharedInts(1);
    const count = (tools, { handle, total }) => {
      const lock = tools.Mutex.from(handle);
      for (let passage = 0; passage < 50; passage++) {
        lock.runSync(() => {
          const seen = total[0];
          tools.block(0.02);
          total[0] = seen + 1;
        });
      }
    };
    async function relay() {
      for (let leg = 0; leg < 3; leg++) await inThread(count, { handle, total }).exited;
    }
    await Promise.all([relay(), relay(), relay()]);
    expect(total[0]).toBe(3 * 3 * 50);
  });

  test("excludes when most of its 1024 slots are empty", async () => {
    const isGroup = algorithm === "rooms";
    const lock = new (isGroup ? GroupMutex : Mutex)({
      algorithm,
      maxThreads: 1024,
      sessions: isGroup ? 1000 : undefined,
    });
    const load = { threads: 3, passages: 5, sessions: isGroup ? [1, 1000] : [null], ways: SURE_WAYS };
    expect((await hammer(lock, load)).conflicts).toBe(0);
  });
});
