import { type ChildProcess, execFileSync, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Spec } from "../contenders/contender.js";
import { isExperimental } from "../contenders/index.js";
import { Unavailable } from "../unavailable.js";
import { BUILD_VARIABLE, minifiedBuild } from "./builds.js";
import type { Entry } from "./entry.js";
import type { Runtime } from "./machine.js";
import type { HostReply, Pass, Sample } from "./messages.js";
import type { Work, Workload } from "./workload.js";

const GRACE_MS = 20_000;
const EXIT_GRACE_MS = 3000;

/** The process crashed or hung. */
export class NoAnswer extends Error {}

const nodeFlagsFor = ({ spec, load }: Entry): string[] => [
  ...(isExperimental(spec) ? ["--harmony-struct"] : []),
  ...(load.trial?.kind === "memory" ? ["--expose-gc"] : []),
];

async function locateBuild({ build }: Spec, { otherBuild }: Runtime): Promise<string | undefined> {
  if (build === "other" && otherBuild === undefined) throw new Unavailable("it needs --against PATH");
  return build && (build === "other" ? otherBuild : minifiedBuild());
}

let stepsPerUs: number | undefined;

/** Reading a clock would cost too much, so time is turned into steps: at one rate, to give every contender the same. */
function inSteps(work: Work, { path }: Runtime): Work {
  if (!work.busyUs) return work;
  // With no background threads, V8 cannot be late in compiling the loop that is timed.
  const args = ["--single-threaded", fileURLToPath(new URL("./calibrate.js", import.meta.url))];
  stepsPerUs ??= Number(execFileSync(path, args, { encoding: "utf8" }));
  return { steps: Math.round(work.busyUs * stepsPerUs) };
}

/** The longest that a run of a fixed number of tasks should take on a busy machine. */
function trialMs({ trial, critical }: Workload): number {
  if (trial?.kind === "job") return 3 * trial.tasks * (trial.loadMs + (critical.sleepMs ?? 0));
  return trial?.kind === "backlog" ? trial.tasks / 10 : 0;
}

/** A fresh process for one entry, so that no contender spoils another's compiled code. It sleeps between passes. */
export class HostProcess {
  private readonly child: ChildProcess;
  private readonly ended: Promise<string>;

  static async open(entry: Entry, runtime: Runtime): Promise<HostProcess> {
    return new HostProcess(entry, runtime, await locateBuild(entry.spec, runtime));
  }

  private constructor(
    private readonly entry: Entry,
    private readonly runtime: Runtime,
    build = "",
  ) {
    this.child = fork(new URL("./host.js", import.meta.url), {
      execPath: runtime.path,
      execArgv: [...nodeFlagsFor(entry), ...runtime.flags],
      env: { ...process.env, [BUILD_VARIABLE]: build },
      // What a contender prints must not land in the middle of JSON or CSV on standard output.
      stdio: ["ignore", 2, 2, "ipc"],
    });
    this.ended = new Promise((resolve) => {
      this.child.on("exit", (code, signal) => resolve(`its process ended with ${signal ?? `code ${code}`}`));
      this.child.on("error", (error) => resolve(error.message));
    });
  }

  /** With `onOneThread`, the workload's threads are async callers that share one worker. */
  async start(onOneThread = false): Promise<void> {
    const { spec, load } = this.entry;
    const [critical, idle] = [load.critical, load.idle].map((work) => inSteps(work, this.runtime));
    await this.ask({ entry: { spec, load: { ...load, critical, idle } }, onOneThread }, 0);
  }

  async run(pass: Pass): Promise<Sample> {
    return (await this.ask(pass, pass.warmUpMs + pass.durationMs + trialMs(this.entry.load))) as Sample;
  }

  /** Lets it exit by itself if it can, which is when V8 writes a profile. */
  async stop(): Promise<void> {
    const timer = setTimeout(() => this.child.kill("SIGKILL"), EXIT_GRACE_MS);
    if (this.child.connected) this.child.disconnect();
    await this.ended;
    clearTimeout(timer);
  }

  private async ask(message: object, expectedMs: number): Promise<Sample | undefined> {
    // After the stop, every thread may still have a passage to finish, one after another.
    const { threads, critical, idle } = this.entry.load;
    const limitMs = expectedMs + GRACE_MS + threads * (100 + 4 * ((critical.sleepMs ?? 0) + (idle.sleepMs ?? 0)));
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise<HostReply>((resolve, reject) => {
      const fail = (error: string): void => reject(new NoAnswer(error));
      timer = setTimeout(fail, limitMs, `it hung: no answer in ${Math.round(limitMs / 1000)} s`);
      this.ended.then(fail);
      this.child.once("message", resolve).send(message);
    }).finally(() => clearTimeout(timer));
    if ("error" in reply) throw reply.unavailable ? new Unavailable(reply.error) : new Error(reply.error);
    return reply.sample;
  }
}
