import { readFile, writeFile } from "node:fs/promises";
import type { Options } from "tsup";

const OUT_DIR = "dist/playground";
const BUNDLED_PACKAGES = [
  "preact",
  "js-tokens",
  "@jridgewell/trace-mapping",
  "@jridgewell/sourcemap-codec",
  "@jridgewell/resolve-uri",
];

async function writeLicences(): Promise<void> {
  const read = async (name: string): Promise<string> => `${name}\n\n${await readFile(`node_modules/${name}/LICENSE`)}`;
  const licences = await Promise.all(BUNDLED_PACKAGES.map(read));
  await writeFile(`${OUT_DIR}/licences.txt`, licences.join("\n\n"));
}

const common: Options = { outDir: OUT_DIR, format: "esm", platform: "browser", target: "es2022", splitting: false };

/** The playground's part of the build. The page reads its own source map, to show the algorithms' files and lines. */
export const playgroundBuilds: Options[] = [
  {
    ...common,
    entry: { page: "src/playground/page.tsx" },
    sourcemap: true,
    publicDir: "src/playground/static",
    onSuccess: writeLicences,
  },
  { ...common, entry: { worker: "src/playground/workers/worker.ts" } },
];
