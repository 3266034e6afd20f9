import { readFile, writeFile } from "node:fs/promises";
import type { Options } from "tsup";

const OUT_DIR = "dist/bench";
const BUNDLED_PACKAGES = ["csv-stringify", "tinybench"];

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
  async onSuccess() {
    const read = async (name: string): Promise<string> =>
      `${name}\n\n${await readFile(`node_modules/${name}/LICENSE`)}`;
    await writeFile(`${OUT_DIR}/licences.txt`, (await Promise.all(BUNDLED_PACKAGES.map(read))).join("\n\n"));
  },
};
