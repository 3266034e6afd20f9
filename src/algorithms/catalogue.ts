import type { AlgorithmInfo, Catalogued } from "./algorithm.js";
import { groupLocks } from "./group/index.js";
import { lease } from "./group/lease/lease.js";
import { mutexes } from "./mutex/index.js";

/** Keeps the names in the type and forgets the cells, which are no part of the published declarations. */
const listing = <Name extends string>(list: readonly Catalogued<Name>[]): readonly Catalogued<Name>[] => list;
const entries = listing([lease, ...groupLocks, ...mutexes]);

export type AlgorithmName = (typeof entries)[number]["name"];

/** Every algorithm that a lock can be built from. Tests, benchmarks, the command and the docs table all follow it. */
export const catalogue: readonly Catalogued<AlgorithmName>[] = entries;

export function findAlgorithm(name: string): Catalogued<AlgorithmName> | undefined {
  return catalogue.find((algorithm) => algorithm.name === name);
}

function describe(entry: Catalogued<AlgorithmName>): AlgorithmInfo<AlgorithmName> {
  const { spinsLocally, supportsExclusive, symmetricSessions, ...info } = entry;
  // A copy through JSON leaves the code behind.
  return Object.freeze(JSON.parse(JSON.stringify(info)));
}

/** What each algorithm is, where it comes from and what it guarantees. */
export const algorithms: readonly AlgorithmInfo<AlgorithmName>[] = Object.freeze(catalogue.map(describe));
