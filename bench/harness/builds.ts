import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { optional, Unavailable } from "../unavailable.js";

export type Library = typeof import("../../src/index.js");

/** Tells a contender's process, and so its workers, which build of the package to load. */
export const BUILD_VARIABLE = "GROUP_MUTEX_BENCH_BUILD";

/** The file that Node takes for `import "group-mutex"`, where this is the package's folder. */
export function entryOf(folder: string): string {
  const { node, default: anywhere } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).exports["."]
    .import;
  return join(folder, node ?? anywhere);
}

const ownEntry = (): string => entryOf(fileURLToPath(new URL("../..", import.meta.url)));

export const loadLibrary = (): Promise<Library> =>
  import(process.env[BUILD_VARIABLE] || pathToFileURL(ownEntry()).href);

/** For what an older build may lack. */
export async function loadExport<Name extends keyof Library>(name: Name): Promise<Library[Name]> {
  const library = await loadLibrary();
  if (name in library) return library[name];
  throw new Unavailable(`this build has no ${name}`);
}

let bundle: Promise<string> | undefined;

/** The URL of the package as a user's bundler would leave it. The file lasts as long as this process. */
export function minifiedBuild(): Promise<string> {
  bundle ??= optional("esbuild", import("esbuild")).then(async ({ build }) => {
    const folder = mkdtempSync(join(tmpdir(), "group-mutex-bench-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    const outfile = join(folder, "bundle.mjs");
    await build({ entryPoints: [ownEntry()], outfile, bundle: true, minify: true, format: "esm", platform: "node" });
    return pathToFileURL(outfile).href;
  });
  return bundle;
}
