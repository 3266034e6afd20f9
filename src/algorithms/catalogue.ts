import type { Catalogued } from "./algorithm.js";
import { groupLocks } from "./group/index.js";
import { mutexes } from "./mutex/index.js";

const entries = [...groupLocks, ...mutexes] as const;

export type AlgorithmName = (typeof entries)[number]["name"];

/** Every algorithm that a lock can be built from. Tests, benchmarks, the command and the docs table all follow it. */
export const catalogue: readonly Catalogued<AlgorithmName>[] = entries;

export function findAlgorithm(name: string): Catalogued<AlgorithmName> | undefined {
  return catalogue.find((algorithm) => algorithm.name === name);
}
