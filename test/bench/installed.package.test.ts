import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { output, root } from "../support/process.js";

const checkout = fileURLToPath(root);
const scratch = mkdtempSync(join(tmpdir(), "group-mutex-bench-"));
const project = join(scratch, "project");
const installed = join(project, "node_modules/group-mutex");

const npm = (cwd, ...args) => output("npm", args, { cwd, timeout: 200_000, env: { ...process.env, SKIP_TYPES: "1" } });
const install = (name) => npm(project, "install", "--no-audit", "--no-fund", "--prefer-offline", name);

function bench(...args) {
  const briefly = ["--runs", "1", "--duration", "50", "--warm-up", "0"];
  const options = { cwd: project, encoding: "utf8", timeout: 200_000 };
  return spawnSync(join(project, "node_modules/.bin/group-mutex"), ["bench", ...briefly, ...args], options);
}

beforeAll(async () => {
  // Packed from a copy, because packing rebuilds `dist`, which other test files are using.
  const copy = join(scratch, "copy");
  for (const path of ["src", "bench", "docs", "package.json", "tsconfig.json", "tsup.config.ts"]) {
    cpSync(join(checkout, path), join(copy, path), { recursive: true });
  }
  symlinkSync(join(checkout, "node_modules"), join(copy, "node_modules"));
  const tarball = (await npm(copy, "pack", "--pack-destination", scratch)).trim().split("\n").at(-1);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await install(join(scratch, tarball));
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("with no other package it measures a user's file, and says what to install for the rest", () => {
  cpSync(join(installed, "docs/examples/peterson.js"), join(project, "my-lock.js"));
  const locks = ["--algorithms", "my-lock.js,GroupMutex,futex,multithreading", "--threads", "2"];
  const { status, stdout, stderr } = bench(...locks, "--csv", "-", "--chart", "chart.svg");
  expect(stdout.split("\n").slice(1, -1)).toEqual([
    expect.stringMatching(/^my-lock\.js,.*,scored,/),
    expect.stringMatching(/^GroupMutex,.*,scored,/),
    expect.stringMatching(/^futex,.*,scored,/),
    expect.stringMatching(/^multithreading,.*,skipped,.*npm install multithreading/),
  ]);
  expect(stderr).toContain("npm install @observablehq/plot linkedom");
  expect(existsSync(join(project, "chart.svg"))).toBe(false);
  expect(status).toBe(0);
});

test("a row that needs a missing package is not measured, and is no failure", () => {
  const { status, stdout } = bench("--rows", "piscina,async,minified");
  for (const name of ["piscina", "async-mutex", "esbuild"]) expect(stdout).toContain(`npm install ${name}`);
  expect(stdout).toContain("Targets: 0 met, 0 missed");
  expect(status).toBe(0);
});

test("once piscina is installed, the pool job is measured", async () => {
  await install("piscina@5");
  const { results } = JSON.parse(bench("--rows", "burst-2", "--json", "-").stdout);
  expect(results.map(({ status }) => status)).toEqual(["scored", "scored"]);
});
