import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

export const root = new URL("../../", import.meta.url);

/** The path of the first of these programs that is on the `PATH`, or undefined. */
export function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** Runs a command to its end and returns what it printed. Rejects if it fails or outlasts `timeout`. */
export async function output(command, args, { cwd = root, timeout = 50_000, ...options } = {}) {
  return (await promisify(execFile)(command, args, { cwd, timeout, ...options })).stdout;
}

/** Runs an ES module in a process of its own, from the repository's root, where "group-mutex" means the build. */
export const runModule = (source, flags = [], options = {}) =>
  output(process.execPath, [...flags, "--input-type=module", "--eval", source], options);
