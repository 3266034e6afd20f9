import { defineConfig } from "tsup";

/** The sources take their types from `src`, but what they measure is the built package. */
const built: Record<string, string> = { "index.js": "group-mutex", "internal.js": "../../dist/internal.js" };

export default defineConfig({
  entry: {
    main: "bench/main.ts",
    experiment: "bench/experiments/main.ts",
    host: "bench/harness/host.ts",
    worker: "bench/harness/worker.ts",
    "pool-task": "bench/harness/pool-task.ts",
    footprint: "bench/targets/footprint.ts",
  },
  outDir: "bench/build",
  format: "esm",
  target: "es2022",
  clean: true,
  removeNodeProtocol: false,
  esbuildPlugins: [
    {
      name: "built-package",
      setup(build) {
        build.onResolve({ filter: /\/src\/(index|internal)\.js$/ }, ({ path }) => ({
          path: built[path.slice(path.lastIndexOf("/") + 1)],
          external: true,
        }));
        build.onResolve({ filter: /^[^./]/ }, ({ kind }) => (kind === "entry-point" ? undefined : { external: true }));
      },
    },
  ],
});
