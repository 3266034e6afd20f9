import { GroupMutex, Mutex, RwLock } from "group-mutex";
import { describe, expect, test } from "vitest";
import { catalogue, createLock } from "../../dist/internal.js";
import { ALL_WAYS, hammer, rendezvous, SURE_WAYS } from "../support/hammer.js";
import { sharedInts } from "../support/shared.js";
import { inThreads } from "../support/threads.js";

const long = "x".repeat(255);
const load = { threads: 6, passages: 1000, ways: ALL_WAYS };

describe("different sessions never overlap", () => {
  test.each([
    ["small integers", [0, 1, 2]],
    ["look-alikes", [1, "1", -1, 2 ** 32 + 1, "", "\0"]],
    ["long strings that differ at the end", [`${long}a`, `${long}b`, long]],
    ["sessions and EXCLUSIVE", ["a", "b", null]],
  ])("%s", async (_, sessions) => {
    const { conflicts, entries } = await hammer(new GroupMutex(), { ...load, sessions });
    expect(conflicts).toBe(0);
    expect(Math.min(...entries)).toBeGreaterThan(300);
  });

  test("Mutex", async () => {
    expect((await hammer(new Mutex(), load)).conflicts).toBe(0);
  });

  test("RwLock", async () => {
    expect((await hammer(new RwLock(), { ...load, sessions: ["read", null] })).conflicts).toBe(0);
  });

  test("while the tickets wrap round again and again", async () => {
    const lock = createLock(catalogue[0], { maxThreads: 6, counterLimit: 40 });
    expect((await hammer(lock, { ...load, sessions: [1, 2, null], ways: SURE_WAYS })).conflicts).toBe(0);
  });

  test("the same harness fails on a lock that does nothing", async () => {
    const { conflicts } = await hammer(new GroupMutex(), { ...load, sessions: [1, 2], isFake: true });
    expect(conflicts).toBeGreaterThan(0);
  });
});

describe("holders of one session overlap", () => {
  test("GroupMutex", async () => {
    expect(await rendezvous(new GroupMutex(), { threads: 6, session: "tenant" })).toBe(6);
  });

  test("RwLock.read", async () => {
    expect(await rendezvous(new RwLock(), { threads: 4 })).toBe(4);
  });

  test("the same harness fails on a Mutex", async () => {
    expect(await rendezvous(new Mutex(), { threads: 2, patience: 100 })).toBe(0);
  });
});

describe("tries that start together", () => {
  function race(sessionOf) {
    return inThreads(
      3,
      ({ GroupMutex, raise, blockUntil }, { handle, index, sessions, barrier }) => {
        const lock = GroupMutex.from(handle);
        let meetings = 0;
        const meet = () => raise(barrier) && blockUntil(barrier, 0, 3 * ++meetings);
        return sessions.map((round) => {
          meet();
          const hold = lock.tryAcquire(round[index]);
          meet();
          hold?.release();
          return hold !== null;
        });
      },
      {
        handle: new GroupMutex().handle,
        barrier: sharedInts(1),
        sessions: Array.from({ length: 2000 }, (_, round) => [0, 1, 2].map((thread) => sessionOf(round, thread))),
      },
    ).then((threads) => new Set(threads[0].map((_, round) => threads.filter((won) => won[round]).length)));
  }

  test("all succeed if they agree", async () => {
    expect(await race((round) => `session ${round}`)).toEqual(new Set([3]));
  });

  test("have exactly one winner if they conflict", async () => {
    expect(await race((round, thread) => round + thread)).toEqual(new Set([1]));
  });
});
