import { defineConfig, type Options } from "tsup";
import { benchBuild } from "./bench/build.js";
import { playgroundBuilds } from "./src/playground/build.js";

// The tests rebuild before they run and have no use for the slow declaration files.
const dts = process.env.SKIP_TYPES === undefined && { banner: '/// <reference lib="esnext.disposable" />' };

const common: Options = { target: "es2022", splitting: false, removeNodeProtocol: false };
// Folding constants into the code makes the fast path a twentieth faster, and no later bundler can undo that.
const library: Options = { ...common, minifySyntax: true };
const format: Options["format"] = ["esm", "cjs"];

/** On Node the main entry takes its classes from the core entry's file, so that a program with both has them once. */
const coreBeside: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "core-beside",
  setup(build) {
    const path = `./core${build.initialOptions.outExtension?.[".js"]}`;
    build.onResolve({ filter: /^\.\/core\.js$/ }, () => ({ path, external: true }));
  },
};

export default defineConfig([
  // Each of these is one file that imports nothing, so a page can load it without a bundler.
  { ...library, entry: { index: "src/index.ts", core: "src/core.ts", model: "src/model/index.ts" }, format, dts },
  { ...library, entry: { "node/core": "src/node.ts" }, format },
  { ...library, entry: { "node/index": "src/index.ts" }, format, esbuildPlugins: [coreBeside] },
  { ...common, entry: { debug: "src/debug/index.ts" }, format, dts, shims: true },
  { ...library, entry: { internal: "src/internal.ts" }, format: "esm" },
  { ...common, entry: { cli: "src/cli/main.ts" }, format: "esm" },
  benchBuild,
  ...playgroundBuilds,
]);
