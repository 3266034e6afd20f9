import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "bench-"));
afterAll(() => rmSync(folder, { recursive: true }));

const BRIEFLY = ["--runs", "1", "--duration", "100", "--warm-up", "0"];

export function benchWithin(timeout, ...args) {
  return spawnSync(process.execPath, ["dist/cli.js", "bench", ...BRIEFLY, ...args], { encoding: "utf8", timeout });
}

export const bench = (...args) => benchWithin(55_000, ...args);

/** The folder of a build whose classes let everybody in at once. */
export function brokenBuild() {
  const dist = join(folder, "broken/dist");
  mkdirSync(dist, { recursive: true });
  const exports = { ".": { import: { default: "./dist/index.js" } } };
  writeFileSync(join(dist, "../package.json"), JSON.stringify({ type: "module", exports }));
  writeFileSync(
    join(dist, "index.js"),
    `const hold = { release() {}, prepare: (load) => load() };
    class Open {
      handle = {};
      static from = () => new Open();
      acquireSync = () => hold;
      run = (_session, fn) => fn(hold);
      waitSync() {}
      notifyOne() {}
      notifyAll() {}
    }
    export { Open as GroupMutex, Open as Mutex, Open as KeyedLock, Open as Semaphore, Open as Condition, Open as SessionQueue };`,
  );
  return join(folder, "broken");
}
