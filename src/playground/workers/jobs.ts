import type { Repair } from "../challenges/challenge.js";
import { challengeOf } from "../challenges/index.js";
import type { Run, Setup } from "../scene.js";
import { countReferences } from "./costs.js";
import { fitRun } from "./fit.js";
import { judge } from "./judge.js";
import { type Lock, loadLock } from "./lock.js";
import { Camera, type Look } from "./picture.js";
import { failure, type Reply, type Report } from "./reply.js";
import { search } from "./search.js";

const cameras = new WeakMap<Lock, Camera>();

function look(lock: Lock, run: Run): Look {
  const camera = cameras.get(lock) ?? new Camera(lock);
  cameras.set(lock, camera);
  return camera.look(run);
}

const jobs = {
  look,
  /** As `look`, for a run that came in a link. */
  open(lock: Lock, asked: Run): Look {
    const { run, misfit } = fitRun(lock, asked);
    return { ...look(lock, run), misfit };
  },
  search,
  judge: (lock: Lock, _: null, report: Report) => judge(lock, challengeOf(lock.setup) as Repair, report),
  count: (lock: Lock, _: null) => countReferences(lock),
  // Loaded late, since everything else works on a page that has no SharedArrayBuffer.
  race: async (lock: Lock, _: null, report: Report) => (await import("./race.js")).race(lock, report),
};

/** What the page can ask of a worker. */
export type Jobs = typeof jobs;

export interface Request {
  readonly name: keyof Jobs;
  readonly setup: Setup;
  readonly input: unknown;
}

/** Kept, so that the next step of a run does not replay it from its start. */
let latest: Lock | undefined;

export async function perform({ name, setup, input }: Request, report: Report): Promise<Reply> {
  try {
    if (!latest || JSON.stringify(latest.setup) !== JSON.stringify(setup)) latest = await loadLock(setup);
    return { result: await jobs[name](latest, input as never, report) };
  } catch (thrown) {
    latest = undefined;
    return failure(thrown);
  }
}
