import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { root } from "../support/process.js";

/** Runs the built command on a free port until the file's tests end, and gives the address that it printed. */
export async function startPlayground(...file) {
  const args = ["dist/cli.js", "playground", ...file, "--port", "0"];
  const child = spawn(process.execPath, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  afterAll(() => void child.kill());
  const [printed] = await once(child.stdout, "data", { signal: AbortSignal.timeout(30_000) });
  return new URL(/http:\S+/.exec(printed)[0]);
}

/** An empty folder that lasts until the file's tests end. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "playground-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
