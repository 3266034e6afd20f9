import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Algorithm } from "../algorithms/algorithm.js";
import { messageOf } from "../model/errors.js";
import { ownAlgorithm } from "../model/guard/own-algorithm.js";
import { UsageError } from "./command.js";
import { type Screen, type Stream, Terminal } from "./terminal.js";
import { blame, loadAlgorithm } from "./user-file.js";

/*
 * Nothing in a thread can interrupt a loop that never calls out, so a user's file runs in a worker. The pulse is the
 * number of the call into that file that is under way, or 0. Every call is paused at its next access, so a pulse that
 * stays the same is a loop that makes none.
 */
const LOADING = -1;
const TICK = 250;
/** Counted in ticks rather than by the clock, so that suspending the process does not use them up. */
const PATIENCE = 16;

interface Job {
  readonly args: readonly string[];
  readonly file: string;
  readonly screen: Screen;
  readonly pulse: Int32Array;
}

type OpenFile = (file: string, runOn: (algorithm: Algorithm) => number) => Promise<number>;
type Report = { readonly stream: Stream; readonly text: string } | { readonly exitCode: number };

/** Runs the command line again in a worker of `script`, and returns its exit code. */
export async function supervise(
  script: string,
  args: readonly string[],
  file: string,
  terminal: Terminal,
): Promise<number> {
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(script), {
    workerData: { args, file, screen: terminal.screen, pulse } satisfies Job,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<number>((resolve, reject) => {
      const fail = (problem: string): void => reject(new UsageError(`${file} ${problem}`));
      let last = 0;
      let ticks = 0;
      timer = setInterval(() => {
        const now = Atomics.load(pulse, 0);
        ticks = now !== 0 && now === last ? ticks + 1 : 0;
        last = now;
        if (ticks < PATIENCE) return;
        const time = `${(PATIENCE * TICK) / 1000} s`;
        if (now === LOADING) fail(`did not finish loading in ${time}.`);
        else fail(`loops without touching shared memory: one call ran for ${time}. Wait with memory.until.`);
      }, TICK);
      worker.on("message", (report: Report) => {
        if ("exitCode" in report) resolve(report.exitCode);
        else terminal.write(report.stream, report.text);
      });
      worker.on("error", (thrown) => fail(`stopped the run: ${messageOf(thrown)}`));
      worker.on("exit", () => fail("ended the run early, by process.exit() or by awaiting what never comes."));
    });
  } finally {
    clearInterval(timer);
    await worker.terminate();
  }
}

/** The worker's side of `supervise`. */
export async function runSupervised(
  run: (args: readonly string[], terminal: Terminal, openFile: OpenFile) => Promise<number>,
): Promise<void> {
  const { args, file, screen, pulse } = workerData as Job;
  const report = (message: Report): void => parentPort?.postMessage(message);
  const openFile: OpenFile = async (_file, runOn) => {
    Atomics.store(pulse, 0, LOADING);
    const algorithm = await loadAlgorithm(file).finally(() => Atomics.store(pulse, 0, 0));
    try {
      return runOn(ownAlgorithm(watched(algorithm, pulse)));
    } catch (thrown) {
      throw blame(file, thrown);
    }
  };
  const exitCode = await run(args, new Terminal(screen, (stream, text) => report({ stream, text })), openFile);
  // What the file has logged is still on its way, and the worker is about to be terminated.
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
  report({ exitCode });
}

function watched(algorithm: Algorithm, pulse: Int32Array): Algorithm {
  let calls = 0;
  const watch = <Owner>(owner: Owner, names: readonly string[]): Owner => {
    if (typeof owner !== "object" || owner === null) return owner;
    const wrappers = names.flatMap((name) => {
      const method: unknown = Reflect.get(owner, name);
      if (typeof method !== "function") return [];
      const value = (...args: unknown[]): unknown => {
        calls = (calls % 2 ** 30) + 1;
        Atomics.store(pulse, 0, calls);
        try {
          const result: unknown = method.apply(owner, args);
          return name === "protocol" ? watch(result, ["enter", "exit", "recover"]) : result;
        } finally {
          Atomics.store(pulse, 0, 0);
        }
      };
      return [[name, { value }]];
    });
    return Object.create(owner, Object.fromEntries(wrappers));
  };
  return watch(algorithm, ["cells", "protocol", "overtakingBound", "checkedCounterLimit", "checkedPassages"]);
}
