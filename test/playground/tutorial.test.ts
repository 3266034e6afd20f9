import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { challenges } from "../../src/playground/challenges/index.js";
import { output, root } from "../support/process.js";
import { open } from "./jobs.js";
import { scratchFolder } from "./serve.js";

const folder = new URL("docs/tutorial/", root);
const lessons = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]),
);
const numbered = Object.keys(lessons).filter((name) => /^\d/.test(name));
const transcriptsIn = (text) =>
  [...text.matchAll(/^```console\n\$ (.*)\n([^`]*)```$/gm)].map(([, command, shown]) => [command, shown]);
const linksIn = (text) => [...text.matchAll(/\(http:\/\/127\.0\.0\.1:7420\/(#[^)]+)\)/g)].map(([, link]) => link);
const everything = Object.values(lessons).join("\n");
const transcripts = transcriptsIn(everything);

// As the tutorial's first page says: a copy of the programs, beside the installed package.
const project = scratchFolder();
const [installed, copy] = [join(project, "node_modules/group-mutex"), join(project, "tutorial")];
mkdirSync(join(project, "node_modules"));
symlinkSync(fileURLToPath(root), installed, "junction");
cpSync(join(installed, "docs/examples/tutorial"), copy, { recursive: true });

/** Where the lines break does not matter, and `…` stands for anything. */
function patternOf(shown) {
  const escaped = shown.trim().replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\s*…\s*/g, "[^]+").replace(/\s+/g, "\\s+")}\\s*$`);
}

test.each(transcripts)("%s prints what its lesson shows", async (command, shown) => {
  const [, ...args] = command.replace("npx group-mutex", "node ../node_modules/group-mutex/dist/cli.js").split(" ");
  const { stdout, code } = await output(process.execPath, args, {
    cwd: copy,
    env: { ...process.env, FORCE_COLOR: "0", NO_COLOR: "1" },
  }).then(
    (stdout) => ({ stdout, code: 0 }),
    (failure) => failure,
  );
  expect(stdout).toMatch(patternOf(shown));
  expect(code).toBe(shown.includes("FAIL") ? 1 : 0);
});

test("every program is run by a lesson", () => {
  const programs = readdirSync(copy, { recursive: true }).filter((name) => /^(solutions.)?\d/.test(name));
  expect(programs.length).toBeGreaterThan(10);
  expect(programs.filter((name) => !transcripts.some(([command]) => command.includes(name)))).toEqual([]);
});

test.each(numbered)("every exercise of %s has a solution that is run above", (name) => {
  const [, ...exercises] = lessons[name].split("**Try it.**");
  expect(exercises).not.toEqual([]);
  for (const exercise of exercises) {
    expect(transcriptsIn(/<summary>Solution<\/summary>.*?<\/details>/s.exec(exercise)?.[0] ?? "")).not.toEqual([]);
  }
});

test("every link to the playground opens whole", async () => {
  for (const link of linksIn(everything)) expect((await open(link)).misfit, link).toBeUndefined();
});

test("each challenge and its lesson link to each other, and every lesson has one", () => {
  for (const { id, lesson } of challenges) expect(linksIn(lessons[`${lesson}.md`])).toContain(`#challenge=${id}`);
  expect(new Set(challenges.map(({ lesson }) => `${lesson}.md`))).toEqual(new Set(numbered));
});
