import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Options } from "tsup";
import { writeLessons } from "./lessons.js";

const OUT_DIR = "dist/playground";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

/** `import text from "./file?raw"`, which the tests get from Vite. */
const rawText: Plugin = {
  name: "raw-text",
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ path, importer }) => ({
      path: resolve(dirname(importer), path.replace(/\?raw$/, "")),
      suffix: "?raw",
    }));
    build.onLoad({ filter: /\.(mjs|html)$/ }, async ({ path, suffix }) =>
      suffix === "?raw" ? { contents: await readFile(path), loader: "text" } : undefined,
    );
  },
};

/** Writes the licence of each package that went into a bundle. */
export const licences = (path: string): Plugin => ({
  name: "licences",
  setup(build) {
    build.onEnd(async ({ metafile }) => {
      const inputs = Object.values(metafile?.outputs ?? {}).flatMap((output) => Object.keys(output.inputs));
      const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
      const read = async (folder: string): Promise<string> =>
        `${folder.split("node_modules/").at(-1)}\n\n${await readFile(`${folder}/LICENSE`)}`;
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, (await Promise.all([...folders].sort().map(read))).join("\n\n"));
    });
  },
});

const common: Options = { outDir: OUT_DIR, platform: "browser", target: "es2022", splitting: false, minify: true };

/** The playground's part of the build. The page reads the worker's source map, to show the algorithms' files and lines. */
export const playgroundBuilds: Options[] = [
  {
    ...common,
    entry: { page: "src/playground/page.tsx" },
    format: "esm",
    publicDir: "src/playground/static",
    esbuildPlugins: [rawText, licences(`${OUT_DIR}/page-licences.txt`)],
    onSuccess: () => writeLessons("docs/tutorial", OUT_DIR),
  },
  {
    ...common,
    entry: { worker: "src/playground/workers/worker.ts" },
    // A frame with no origin cannot start a module worker.
    format: "iife",
    outExtension: () => ({ js: ".js" }),
    sourcemap: true,
    esbuildPlugins: [rawText, licences(`${OUT_DIR}/worker-licences.txt`)],
  },
];
