import { execFileSync } from "node:child_process";
import { arch, availableParallelism, cpus, loadavg, type } from "node:os";
import { MAX_THREADS } from "./workload.js";

/** The Node that the contenders run in. */
export interface Runtime {
  readonly path: string;
  readonly flags: readonly string[];
  /** The URL of another build of the package, to measure beside this one. */
  readonly otherBuild?: string;
}

export interface Machine {
  readonly cpu: string;
  readonly cores: number;
  readonly system: string;
  readonly node: string;
  readonly v8: string;
  /** Over the minute before the run. */
  readonly loadAverage: number;
  readonly date: string;
}

/** Throws if `runtime` is not a working Node. */
export function inspectMachine({ path, flags }: Runtime): Machine {
  const options = { encoding: "utf8", stdio: "pipe", timeout: 20_000 } as const;
  const { node, v8 } = JSON.parse(execFileSync(path, ["-p", "JSON.stringify(process.versions)"], options));
  if (flags.length > 0) execFileSync(path, [...flags, "--version"], options);
  return {
    cpu: cpus()[0]?.model.trim() ?? "unknown processor",
    cores: availableParallelism(),
    system: `${type()} ${arch()}`,
    node,
    v8,
    loadAverage: loadavg()[0] ?? 0,
    date: new Date().toISOString().slice(0, 10),
  };
}

/** The powers of two up to `most`, and the number of cores. */
export function threadCounts(cores: number, most: number): number[] {
  const powers = Array.from({ length: 1 + Math.floor(Math.log2(most)) }, (_, power) => 2 ** power);
  return [...new Set([...powers, cores])]
    .filter((threads) => threads <= MAX_THREADS)
    .sort((first, second) => first - second);
}

export function describeMachine({ cpu, cores, system, node, v8, loadAverage, date }: Machine): string {
  const load = `load average ${loadAverage.toFixed(1)} at the start`;
  return `${cpu}, ${cores} cores, ${system}, Node ${node} (V8 ${v8}), ${date}, ${load}`;
}
