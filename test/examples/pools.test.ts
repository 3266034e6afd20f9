import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { output } from "../support/process.js";

const example = (name, options) => output(process.execPath, [`docs/examples/${name}/main.js`], options);

test("npm start: only a lock keeps the answers right, and with the queue each model is loaded once", async () => {
  const printed = await example("tenants");
  const runs = printed.matchAll(/^(.+): (\d+) wrong answers, (\d+) loads, \d+ ms\n((?: {2}worker \d {2}\S*\n){4})/gm);
  const [unlocked, ...locked] = Array.from(runs, ([, title, wrong, loads, timeline]) => ({
    title,
    wrong: Number(wrong),
    loads: Number(loads),
    marks: timeline.replace(/worker \d/g, ""),
  }));

  expect(unlocked.title).toBe("No lock");
  expect(unlocked.wrong).toBeGreaterThan(0);
  expect(locked.map(({ title }) => title)).toEqual(["Mutex", "GroupMutex", "GroupMutex and SessionQueue"]);
  for (const { wrong, marks } of locked) {
    expect(wrong).toBe(0);
    expect(marks).toMatch(/^[^!]*[ABC=][^!]*$/);
  }
  expect(locked.at(-1).loads).toBe(3);
  expect(Math.max(...printed.split("\n").map((line) => line.length))).toBeLessThanOrEqual(80);
});

test("the working tree is read at the right revisions, with one checkout of each, and nothing is left", async () => {
  const scratch = mkdtempSync(join(tmpdir(), "revisions-"));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  // As inside a git hook, where a checkout must not go to the repository that this names.
  const env = { ...process.env, TMPDIR: scratch, GIT_DIR: join(scratch, "another.git") };
  expect((await example("revisions", { env })).split("\n")).toEqual([
    "tea: 2.00, 2.20, 2.50",
    "coffee: 3.00, 3.40, 3.90",
    "cocoa: 2.50, 2.60, 2.80",
    "juice: 4.00, 4.10, 4.50",
    "12 reads, 3 checkouts",
    "",
  ]);
  expect(readdirSync(scratch)).toEqual([]);
});
