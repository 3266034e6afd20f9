import type { PlainCommand } from "./command.js";
import type { FlagTable } from "./flags.js";

/** How the contenders are run. The experiments take these too. */
export const runFlags: FlagTable = {
  runs: { value: "N", help: "Timed runs of each contender, taken in turn." },
  duration: { value: "MS", help: "The length of a run." },
  "warm-up": { value: "MS", help: "Running before the first run; that much for each thread on a core." },
  against: { value: "PATH", help: "The folder of another build of this package, to measure side by side." },
  node: { value: "PATH", help: "The Node that runs the contenders. Default: this one." },
  "node-flag": { value: "FLAG", help: "A flag for it, as in --node-flag=--cpu-prof. May be repeated." },
};

/** Any of these replaces the rows by a workload of the user's own. */
export const workloadFlags: FlagTable = {
  algorithms: { value: "A,B", help: 'Locks from --list, algorithm files, "all" or "peers". Default GroupMutex,futex.' },
  threads: { value: "N,N", help: "Default: 1, 2, 4 and so on, up to twice the cores." },
  sessions: { value: "N,N", help: "Default 1. A read-write lock reads in session 1 and writes in the others." },
  choice: {
    value: "C",
    help:
      "fixed (default): a thread keeps its session. random or cycle: a new one for each passage. " +
      "lone: one thread asks for session 2 now and then while the rest stream session 1.",
  },
  skew: { value: "S", help: "With random choice, session k is drawn in proportion to 1/k^S. Default 0." },
  writes: { value: "PERCENT", help: "Draw session 2 this often, and otherwise session 1." },
  critical: { value: "WORK", help: "Inside the lock: arithmetic, in steps (200) or in time (2us), or a sleep (1ms)." },
  idle: { value: "WORK", help: "The same, between passages." },
  async: { help: "Use the async calls, not the blocking ones." },
  piscina: { help: "Make each passage a task of a piscina pool." },
  strings: { help: "Make the sessions strings." },
  "max-threads": { value: "N", help: "Slots. Default: 64 for the classes, and one for each thread for an algorithm." },
  packed: { help: "Leave out the padding between threads' cells, for an algorithm." },
};

export const benchCommand: PlainCommand = {
  name: "bench",
  summary: "Measure the locks on real threads, beside other locks and your own.",
  details:
    "With no flags it measures the default rows, in about two minutes. --algorithms and the flags after it, up to " +
    "--packed, describe a workload of your own; every combination of their lists is measured.\n" +
    "Exits 1 if a contender other than a peer broke exclusion, hung or threw.",
  flags: {
    list: { help: "Show the rows and the locks, and measure nothing." },
    rows: { value: "A,B", help: 'Only these rows, or "all".' },
    cells: { value: "A,B", help: "Only these cells of the grid: threads x sessions and work, as in 8x2,16x64:2us." },
    ...workloadFlags,
    ...runFlags,
    minified: { help: "Measure the package as a minified esbuild bundle." },
    json: { value: "FILE", help: 'Write every figure as JSON. "-" is standard output, in place of the tables.' },
    csv: { value: "FILE", help: "The same, with a line for each lock and workload." },
    chart: { value: "FILE", help: "An SVG chart: a heat map if only the grid was measured, and otherwise bars." },
  },

  async run(context) {
    // Built apart, since its processes and workers need files of their own.
    const { runBenchmark } = await import(new URL("./bench/main.js", import.meta.url).href);
    return runBenchmark(context);
  },
};
