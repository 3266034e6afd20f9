import { cpSync, mkdtempSync, rmSync } from "node:fs";
import type { Server } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { servePage } from "../../src/cli/playground-server.js";
import { root } from "../support/process.js";
import { useChromium } from "./chromium.js";

const open = useChromium();
let server: Server;

// The built entry point is served as it is, with no bundler, so an import of anything else would fail to load.
beforeAll(async () => {
  const site = mkdtempSync(join(tmpdir(), "group-mutex-site-"));
  cpSync(new URL("site", import.meta.url), site, { recursive: true });
  cpSync(new URL("dist/index.js", root), join(site, "index.js"));
  cpSync(new URL("dist/playground/icon.svg", root), join(site, "icon.svg"));
  server = await servePage(site, 0);
  rmSync(site, { recursive: true });
});
afterAll(() => server.close());

/** Runs `script` on a page's main thread, with the globals of site/main.js. */
async function inPage(script, argument) {
  const page = await open(new URL(`http://127.0.0.1:${server.address().port}/`));
  return page.evaluate(script, argument);
}

test("the entry point loads without Node, and the async calls work on the main thread", async () => {
  const seen = await inPage(async () => {
    const { GroupMutex, Mutex, RwLock } = library;
    const results = [new GroupMutex().run("a", () => 1), new Mutex().run(() => 2), new RwLock().read.run(() => 3)];
    return [typeof process, typeof require, ...(await Promise.all(results))];
  });
  expect(seen).toEqual(["undefined", "undefined", 1, 2, 3]);
});

test("blocking calls on the main thread throw, even on a free lock, and leave it usable", async () => {
  const outcomes = await inPage(async () => {
    const [group, mutex, rw] = [new library.GroupMutex(), new library.Mutex(), new library.RwLock()];
    const bakery = new library.Mutex({ algorithm: "bakery" });
    // A lease that still stands must not open a way round the check.
    await group.run("a", () => {});
    const calls = [
      () => group.acquireSync("a"),
      () => group.runSync("b", () => {}),
      () => mutex.acquireSync(),
      () => mutex.runSync(() => {}),
      () => rw.read.acquireSync(),
      () => rw.write.runSync(() => {}),
      () => bakery.acquireSync(),
    ];
    const codes = calls.map((call) => {
      try {
        call();
        return "returned";
      } catch (error) {
        return error instanceof library.LockError ? error.code : String(error);
      }
    });
    return { codes, free: [group.tryAcquire("c"), mutex.tryAcquire(), rw.write.tryAcquire()].map(Boolean) };
  });
  expect(outcomes).toEqual({ codes: Array(7).fill("ERR_LOCK_UNSUPPORTED"), free: [true, true, true] });
});

test.each([
  { name: "in one session are inside together", locked: true, sessions: ["a", "a"], meet: true },
  { name: "in two sessions never are", locked: true, sessions: ["a", "b"], meet: false },
  { name: "in two sessions are, if there is no lock", locked: false, sessions: ["a", "b"], meet: true },
])("Web Workers $name", async (setup) => {
  const met = await inPage(({ locked, sessions, meet }) => {
    const handle = locked ? new library.GroupMutex().handle : undefined;
    const shared = { handle, started: words(1), inside: words(1), patience: meet ? 30_000 : 500 };
    return Promise.all(sessions.map((session) => inWorker("meetInside", { ...shared, session })));
  }, setup);
  expect(met).toEqual([setup.meet, setup.meet]);
});

test.each(["lease", "keane-moir"])("%s loses no update among blocking workers and an async page", async (algorithm) => {
  const total = await inPage(async (algorithm) => {
    const lock = new library.GroupMutex({ algorithm, maxThreads: 4 });
    const shared = { handle: lock.handle, started: words(1), counter: words(1), threads: 4, rounds: 5000 };
    const workers = [1, 2, 3].map((session) => inWorker("count", { ...shared, session }));
    while (Atomics.load(shared.started, 0) < 3) await new Promise((resolve) => setTimeout(resolve, 5));
    Atomics.add(shared.started, 0, 1);
    for (let round = 0; round < 200; round++) {
      await lock.run(4, async () => {
        const seen = shared.counter[0];
        await new Promise((resolve) => setTimeout(resolve));
        shared.counter[0] = seen + 1;
      });
    }
    await Promise.all(workers);
    return shared.counter[0];
  }, algorithm);
  expect(total).toBe(3 * 5000 + 200);
});

test("a worker times out while the page holds the lock", async () => {
  const code = await inPage(() => {
    const lock = new library.GroupMutex();
    return lock.run("page", () => inWorker("timeOut", { handle: lock.handle }));
  });
  expect(code).toBe("ERR_LOCK_TIMEOUT");
});
