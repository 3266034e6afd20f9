import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { runCommandLine } from "../../src/cli/dispatch.js";
import { Terminal } from "../../src/cli/terminal.js";
import { locateFile } from "../../src/cli/user-file.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

const wordsOf = (args: string | string[]) => (typeof args === "string" ? args.split(" ").filter(Boolean) : args);

export const PETERSON = "docs/examples/peterson.js";

/** Runs the built command from the repository's root. */
export function cli(args: string | string[], env = {}): Promise<{ code: number; out: string; err: string }> {
  const { NO_COLOR, FORCE_COLOR, COLUMNS, ...inherited } = process.env;
  const options = { cwd: root, env: { ...inherited, TERM: "xterm", ...env }, timeout: 55_000 };
  return new Promise((resolve) => {
    const child = execFile(process.execPath, ["dist/cli.js", ...wordsOf(args)], options, (_error, out, err) =>
      resolve({ code: child.exitCode, out, err }),
    );
  });
}

/** Returns a function that writes a file which lasts until the end of the test file, and gives its path. */
export function scratchFiles(): (name: string, text: string | Uint8Array) => string {
  const directory = mkdtempSync(join(tmpdir(), "group-mutex cli-"));
  afterAll(() => rmSync(directory, { recursive: true }));
  return (name, text) => {
    writeFileSync(join(directory, name), text);
    return join(directory, name);
  };
}

/** The same for a shipped algorithm, without the cost of a process. */
export async function call(args: string | string[], columns = 80): Promise<{ code: number; out: string; err: string }> {
  const written = { stdout: "", stderr: "" };
  const terminal = new Terminal({ columns, colour: false, showsProgress: false }, (stream, text) => {
    written[stream] += text;
  });
  const code = await runCommandLine(wordsOf(args), terminal, async (file) => {
    throw new Error(`${locateFile(file)} needs a process.`);
  });
  return { code, out: written.stdout, err: written.stderr };
}

/** The least that a file needs, around the body of `enter`. */
export const lock = (enter: string, name = "mine") => `{
  name: ${JSON.stringify(name)},
  kind: "mutex",
  cells: (declare) => declare.global(${JSON.stringify(name)}),
  protocol: (memory, cell) => ({ enter() { ${enter} }, exit: () => memory.store(cell, 0) }),
}`;
