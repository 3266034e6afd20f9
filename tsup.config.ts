import { defineConfig, type Options } from "tsup";
import { benchBuild } from "./bench/build.js";
import { playgroundBuilds } from "./src/playground/build.js";

// The tests rebuild before they run and have no use for the slow declaration files.
const dts = process.env.SKIP_TYPES === undefined && { banner: '/// <reference lib="esnext.disposable" />' };

/** The bundler turns every top-level `const` into a `var`, which V8 must load at each use: a tenth of the fast path. */
const keepConstants: NonNullable<Options["plugins"]>[number] = {
  name: "keep-constants",
  renderChunk: (code) => ({ code: code.replace(/^var (?=\w+ = )/gm, "const ") }),
};

const common: Options = { target: "es2022", splitting: false, removeNodeProtocol: false, plugins: [keepConstants] };

export default defineConfig([
  { ...common, entry: { index: "src/index.ts", model: "src/model/index.ts" }, format: ["esm", "cjs"], dts },
  { ...common, entry: { internal: "src/internal.ts" }, format: "esm" },
  { ...common, entry: { cli: "src/cli/main.ts" }, format: "esm" },
  benchBuild,
  ...playgroundBuilds,
]);
