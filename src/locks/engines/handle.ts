import { LAYOUT_VERSION } from "../../platform/host.js";
import { show } from "../calls/errors.js";
import { checkOptions } from "../calls/options.js";
import type { FromOptions, LockKind } from "../calls/types.js";
import type { DeathsData } from "../workers/deaths.js";
import { algorithmFrom, type Settings, type Shape } from "./shape.js";

/** What a handle really is. */
export interface HandleData extends Settings {
  readonly layoutVersion: number;
  /** A buffer that arrives twice is two objects, so the object cannot identify the lock. */
  readonly id: string;
  readonly algorithm: string;
  /** Its first word is the layout version. */
  readonly buffer: SharedArrayBuffer;
  readonly deaths: DeathsData;
}

export function checkHandle(handle: unknown, kind: LockKind): asserts handle is HandleData {
  const data = handle as Partial<HandleData> | null | undefined;
  if (typeof data?.layoutVersion !== "number") throw notAHandle(kind);
  checkVersion(data.layoutVersion);
  const isShared = Object.prototype.toString.call(data.buffer) === "[object SharedArrayBuffer]";
  if (!isShared || typeof data.id !== "string" || typeof data.deaths?.id !== "string") throw notAHandle(kind);
  if (data.kind !== kind) throw new TypeError(`handle belongs to a ${show(data.kind)}, not to a ${kind}.`);
}

export function checkVersion(version: number | undefined): void {
  if (version === LAYOUT_VERSION) return;
  throw new TypeError(
    `handle has layout version ${version}, but this copy of group-mutex uses ${LAYOUT_VERSION}. ` +
      "Load the same release in every thread.",
  );
}

export function notAHandle(kind: LockKind): TypeError {
  return new TypeError(
    `handle must be the \`handle\` of a ${kind}, sent by structured clone (workerData or postMessage, not JSON).`,
  );
}

export function shapeIn(handle: HandleData, options: FromOptions | undefined): Shape {
  const { kind, threads, size, isCustom, counterLimit, packed, algorithm: name } = handle;
  if (options !== undefined) checkOptions(options, ["algorithm"]);
  const given = options?.algorithm;
  if (isCustom && typeof given !== "object") {
    throw new TypeError(
      `The lock runs your own algorithm, ${show(name)}. Pass it here too: from(handle, { algorithm }).`,
    );
  }
  const algorithm = algorithmFrom(given ?? name);
  if (algorithm.name !== name || isCustom !== (typeof given === "object")) {
    throw new TypeError(`algorithm must be the one that the lock was made with, ${show(name)}.`);
  }
  return { kind, threads, size, isCustom, counterLimit, packed, algorithm };
}
