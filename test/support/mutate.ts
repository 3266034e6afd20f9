import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";
import type { Algorithm } from "../../src/algorithms/algorithm.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Text that occurs exactly once and what replaces it, in the entry file unless a third item names another. */
export type Edit = readonly [find: string | RegExp, replacement: string, file?: string];

/** The exports of a shipped source file, built with `edits` applied to it or to files that it imports. */
export async function mutateModule<Exports = Record<string, unknown>>(
  file: string,
  ...edits: Edit[]
): Promise<Exports> {
  const module = { exports: {} };
  new Function("module", await bundle(file, edits))(module);
  return module.exports as Exports;
}

/** The same as CommonJS text. */
export async function bundle(file: string, edits: readonly Edit[], options: BuildOptions = {}): Promise<string> {
  const sources = new Map<string, string>();
  for (const [find, replacement, edited = file] of edits) {
    const path = resolve(root, edited);
    const source = sources.get(path) ?? readFileSync(path, "utf8");
    const count =
      typeof find === "string"
        ? source.split(find).length - 1
        : [...source.matchAll(new RegExp(find, `${find.flags.replace("g", "")}g`))].length;
    // A mutant whose text has drifted would be the sound lock, or a different mutant from the one that its test names.
    if (count !== 1) throw new Error(`${edited} has ${count} occurrences of ${find}, and a mutant needs exactly one.`);
    sources.set(path, source.replace(find, replacement));
  }

  const unused = new Set(sources.keys());
  const { outputFiles } = await build({
    entryPoints: [resolve(root, file)],
    bundle: true,
    write: false,
    format: "cjs",
    target: "es2022",
    logLevel: "silent",
    ...options,
    plugins: [
      {
        name: "mutate",
        setup: (plugin) =>
          plugin.onLoad({ filter: /\.[jt]s$/ }, ({ path }) =>
            unused.delete(path) ? { contents: sources.get(path), loader: "ts" } : undefined,
          ),
      },
    ],
  });
  if (unused.size > 0) throw new Error(`${file} does not import ${[...unused].join(", ")}.`);
  return outputFiles[0].text;
}

/**
 * A catalogue entry with `edits` applied to `file`, which is its own source or one that it uses.
 *
 *     await mutate("bakery", "src/algorithms/mutex/bakery.ts", ["memory.store(choosing(me), 1);", ""])
 */
export async function mutate(name: string, file: string, ...edits: Edit[]): Promise<Algorithm> {
  const { findAlgorithm } = await mutateModule<{ findAlgorithm(name: string): Algorithm | undefined }>(
    "src/algorithms/catalogue.ts",
    ...edits.map(([find, replacement, edited = file]): Edit => [find, replacement, edited]),
  );
  const mutant = findAlgorithm(name);
  if (mutant === undefined) throw new Error(`The catalogue has no ${name}.`);
  return mutant;
}
