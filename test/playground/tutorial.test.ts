import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { output, root } from "../support/process.js";

const lessons = new URL("docs/tutorial/", root);
const transcripts = readdirSync(lessons).flatMap((lesson) => {
  const text = readFileSync(new URL(lesson, lessons), "utf8");
  return [...text.matchAll(/^```console\n\$ (.*)\n([^`]*)```$/gm)].map(([, command, shown]) => [command, shown]);
});

/** Where the lines break does not matter, and `…` stands for anything. */
function patternOf(shown) {
  const escaped = shown.trim().replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\s*…\s*/g, "[^]+").replace(/\s+/g, "\\s+")}\\s*$`);
}

test.each(transcripts)("%s prints what its lesson shows", async (command, shown) => {
  const [program, ...args] = command.split(" ");
  const { stdout, code } = await output(process.execPath, program === "node" ? args : ["dist/cli.js", ...args], {
    env: { ...process.env, FORCE_COLOR: "0", NO_COLOR: "1" },
  }).then(
    (stdout) => ({ stdout, code: 0 }),
    (failure) => failure,
  );
  expect(stdout).toMatch(patternOf(shown));
  expect(code).toBe(shown.includes("FAIL") ? 1 : 0);
});

test("every program is run by a lesson", () => {
  const programs = readdirSync(new URL("docs/examples/tutorial/", root)).filter((name) => /^\d/.test(name));
  expect(programs.length).toBeGreaterThan(6);
  expect(programs.filter((name) => !transcripts.some(([command]) => command.includes(name)))).toEqual([]);
});
