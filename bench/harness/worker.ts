// One thread of a contender's process.
import { once } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import type { Session, Step } from "../contenders/contender.js";
import { loadContender } from "../contenders/index.js";
import { asyncBatch, type Batch, blockingBatch, type Steps } from "./loop.js";
import {
  AT_BARRIER,
  type CallerReport,
  MEASURING,
  type Pass,
  PHASE,
  STOPPED,
  type ThreadSetup,
  WARMING,
} from "./messages.js";
import { Observer, sessionName } from "./observer.js";
import { perform } from "./work.js";
import { drawSessions, SCHEDULE_LENGTH, type Work } from "./workload.js";

const LONE_PAUSE = { sleepMs: 1 };
const LINGER = { sleepMs: 0.05 };

const port = parentPort as MessagePort;
const [{ spec, load, handle, thread, callers, control }] = (await once(port, "message")) as [ThreadSetup];
const contender = await loadContender(spec);
const lock = contender.attach(handle, thread, () => Atomics.load(control, PHASE) === STOPPED);
const isLone = load.choice === "lone" && thread === 0;
const isStream = load.choice === "lone" && thread !== 0;
const plainSteps: Steps = {
  inside: perform(load.critical, load.async),
  idle: perform(isLone ? LONE_PAUSE : load.idle, load.async),
};

interface Caller {
  readonly schedule: Session[];
  readonly batch: Batch;
  readonly observer?: Observer;
}

function lingering(every: number): Step {
  const linger = perform(LINGER, load.async);
  let passages = 0;
  return () => (passages++ % every === 0 ? linger() : undefined);
}

function newCaller(kind: Pass["kind"]): Caller {
  const observer = kind === "throughput" ? undefined : new Observer(contender.kind, control, spec.permits);
  // Lingering outside as well lets a second caller into a lock that is unfair.
  const steps = kind === "check" ? { inside: lingering(8), idle: lingering(64) } : plainSteps;
  const schedule: Session[] = [];
  const build = load.async ? asyncBatch : blockingBatch;
  return { schedule, observer, batch: build(lock, observer?.around(steps) ?? steps, schedule, control) };
}

const newCallers = (kind: Pass["kind"]): Caller[] => Array.from({ length: callers }, () => newCaller(kind));

/** Kept from pass to pass, and so is the code that V8 has compiled for them. */
const callersByKind: Partial<Record<Pass["kind"], Caller[]>> = { throughput: newCallers("throughput") };

function prepare(pass: Pass): Caller[] {
  // A lone request is timed against a stream at full speed.
  const kind = isStream ? "throughput" : pass.kind;
  callersByKind[kind] ??= newCallers(kind);
  const names = Array.from({ length: load.sessions + 1 }, (_, session) => sessionName(session));
  callersByKind[kind].forEach(({ schedule }, index) => {
    drawSessions(load, thread + index, pass.seed).forEach((session, position) => {
      schedule[position] = spec.strings ? (names[session] as string) : session;
    });
  });
  return callersByKind[kind];
}

async function countDuring(phase: number, batch: Batch): Promise<number> {
  let passages = 0;
  while (Atomics.load(control, PHASE) === phase) passages += await batch(phase);
  return passages;
}

async function runTogether({ batch, observer }: Caller): Promise<CallerReport> {
  await countDuring(WARMING, batch);
  observer?.restart();
  const passages = await countDuring(MEASURING, batch);
  lock.finish?.();
  return { passages, conflicts: observer?.conflicts, sessionChanges: observer?.sessionChanges, waits: observer?.waits };
}

const isEmpty = (work: Work): boolean => !work.steps && !work.sleepMs;
const isAlone = load.threads === 1 && isEmpty(load.critical) && isEmpty(load.idle);
const timer = isAlone ? await import("./repeat.js") : undefined;

/** A passage is shorter than a reading of the clock, so whole batches are timed. */
async function runAlone({ batch }: Caller, { durationMs }: Pass): Promise<CallerReport> {
  await countDuring(WARMING, batch);
  const { batches, seconds } = await (timer as NonNullable<typeof timer>).repeat(
    () => batch(MEASURING),
    durationMs,
    load.async,
  );
  return { passages: batches * SCHEDULE_LENGTH, seconds };
}

port.on("message", async (pass: Pass) => {
  const prepared = prepare(pass);
  const keepsOwnTime = isAlone && pass.kind === "throughput";
  port.postMessage(keepsOwnTime);
  Atomics.wait(control, PHASE, AT_BARRIER);
  port.postMessage(await Promise.all(prepared.map((caller) => (keepsOwnTime ? runAlone : runTogether)(caller, pass))));
});
port.postMessage("attached");
