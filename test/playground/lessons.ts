import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { output, root } from "../support/process.js";
import { scratchFolder } from "./serve.js";

const folder = new URL("docs/tutorial/", root);

/** The text of each page, by file name. */
export const lessons = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]),
);
export const everything = Object.values(lessons).join("\n");
export const SOLUTION = /<summary>Solution<\/summary>.*?<\/details>/gs;

export const transcriptsIn = (text) =>
  [...text.matchAll(/^```console\n\$ (.*)\n([^`]*)```$/gm)].map(([, command, shown]) => [command, shown]);

/** Those that the quick suite runs: the solutions, and the lesson on `Atomics`. The package suite runs the rest. */
export const isQuick = ([command]) =>
  [...everything.match(SOLUTION), lessons["8-why-atomics.md"]].some((text) => text.includes(`$ ${command}\n`));

/** Where the lines break does not matter, and `…` stands for anything. */
function patternOf(shown) {
  const escaped = shown.trim().replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\s*…\s*/g, "[^]+").replace(/\s+/g, "\\s+")}\\s*$`);
}

export function testTranscripts(transcripts) {
  // As the tutorial's first page says: a copy of the programs, beside the installed package.
  const project = scratchFolder();
  const [installed, copy] = [join(project, "node_modules/group-mutex"), join(project, "tutorial")];
  mkdirSync(join(project, "node_modules"));
  symlinkSync(fileURLToPath(root), installed, "junction");
  cpSync(join(installed, "docs/examples/tutorial"), copy, { recursive: true });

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
}
