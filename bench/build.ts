import type { Options } from "tsup";
import { licences } from "../src/playground/build.js";

const OUT_DIR = "dist/bench";

/** The benchmark's part of the build. It holds no copy of the locks: what it measures is the built package. */
export const benchBuild: Options = {
  entry: {
    main: "bench/main.ts",
    experiment: "bench/experiments/main.ts",
    calibrate: "bench/harness/calibrate.ts",
    host: "bench/harness/host.ts",
    worker: "bench/harness/worker.ts",
    "job-task": "bench/harness/job-task.ts",
    "pool-task": "bench/harness/pool-task.ts",
    "jpt-without-fcfs": "bench/scenarios/jpt-without-fcfs.ts",
  },
  outDir: OUT_DIR,
  format: "esm",
  target: "es2022",
  clean: true,
  removeNodeProtocol: false,
  // Each of these is loaded only where it is needed, and may be missing.
  external: [
    "@observablehq/plot",
    "async-lock",
    "async-mutex",
    "esbuild",
    "linkedom",
    "multithreading",
    "p-limit",
    "piscina",
  ],
  esbuildPlugins: [licences(`${OUT_DIR}/licences.txt`)],
};
