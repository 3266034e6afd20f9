import type { RecordableHistogram } from "node:perf_hooks";
import type { LockHandle } from "../../src/index.js";
import type { Entry } from "./entry.js";
import { SCHEDULE_LENGTH } from "./workload.js";

/**
 * One stretch of running. `throughput` reads no clock and checks nothing. `waits` times every wait and watches for
 * conflicts. `check` watches too, and lingers inside the lock so that a conflict would be seen.
 */
export interface Pass {
  readonly kind: "throughput" | "waits" | "check";
  /** Running that is not counted, just before the part that is. */
  readonly warmUpMs: number;
  readonly durationMs: number;
  readonly seed: number;
}

/** What a trial may count, besides its passages. */
export type CountName = "lockBytes" | "slotGrowth" | "grownBytes" | "loads";

/** What a contender's process makes of a pass. */
export interface Sample {
  /** By thread. */
  readonly passages: readonly number[];
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly conflicts?: number;
  readonly sessionChanges?: number;
  readonly waitNs?: { readonly p50: number; readonly p99: number; readonly max: number };
  readonly counts?: Partial<Record<CountName, number>>;
}

/** Runs passes in a contender's process. */
export type Driver = (pass: Pass) => Promise<Sample>;

export type HostReply = { sample?: Sample } | { error: string; unavailable: boolean };

export interface ThreadSetup extends Entry {
  readonly handle: unknown;
  readonly thread: number;
  /** Concurrent callers on this thread. More than one only in the check for an async workload of one thread. */
  readonly callers: number;
  readonly control: Int32Array;
}

/** What one caller saw. */
export interface CallerReport {
  readonly passages: number;
  /** Where the caller kept time itself. */
  readonly seconds?: number;
  readonly conflicts?: number;
  readonly sessionChanges?: number;
  readonly waits?: RecordableHistogram;
}

/** What the workers of the pool job are given. With no lock, it is for the submitter to keep the tenants apart. */
export interface JobSetup {
  readonly lock?:
    | { kind: "Mutex"; handle: LockHandle<"Mutex"> }
    | { kind: "GroupMutex"; handle: LockHandle<"GroupMutex"> };
  readonly device: Int32Array;
  readonly loadMs: number;
  readonly answerMs: number;
}

export interface JobTask {
  readonly tenant: number;
  readonly onlyLoads?: boolean;
}

/** Words of `device`: the tenant whose model is loaded, and the loads so far. */
export const LOADED = 0;
export const LOADS = 1;

/** Words of `control`, each on cache lines of its own. */
export const PHASE = 32;
/** For a keyed lock, the first of one for each key. */
export const OCCUPANCY = 64;
export const CONTROL_BYTES = 4 * (OCCUPANCY + SCHEDULE_LENGTH);

/** Values of `PHASE`. */
export const AT_BARRIER = 0;
export const WARMING = 1;
export const MEASURING = 2;
export const STOPPED = 3;
