import type { Algorithm } from "../../algorithms/algorithm.js";
import type { Memory } from "../../memory/memory.js";
import { type CheckResult, check } from "../../model/check.js";
import { ModelError } from "../../model/errors.js";
import { ownAlgorithm } from "../../model/guard/own-algorithm.js";
import type { View } from "../../model/run/safety.js";
import type { Repair } from "../challenges/challenge.js";
import type { Lock } from "./lock.js";
import type { Report } from "./reply.js";
import { searchOptions } from "./search.js";

const UPDATES = ["exchange", "compareAndSwap", "fetchAdd", "fetchOr", "fetchAnd"];

const threadsOf = ({ threads }: View): number[] => Array.from({ length: threads }, (_, thread) => thread);

const STILL: Record<NonNullable<Repair["still"]>, { happens(view: View): boolean; missed: string }> = {
  sleeps: {
    happens: (view) => threadsOf(view).some(view.isAsleep),
    missed: "The lock is correct, but no waiter ever sleeps.",
  },
  shares: {
    happens: (view) => threadsOf(view).filter((thread) => view.phase(thread) === "critical").length > 1,
    missed: "The lock is correct, but two threads of one session are never inside together.",
  },
};

export interface Judgement {
  readonly result: CheckResult;
  /** Why a lock that the checker passed does not win. */
  readonly objection?: string;
}

function withoutUpdates(memory: Memory): Memory {
  return new Proxy(memory, {
    get(target, name: keyof Memory) {
      if (UPDATES.includes(name)) throw new ModelError(`This challenge allows only load and store, not ${name}.`);
      return target[name]?.bind(target);
    },
  });
}

/** A repair wins if the result is a pass and there is no objection. */
export function judge(lock: Lock, { kind, keeps, still, onlyLoadsAndStores }: Repair, report: Report): Judgement {
  if (lock.algorithm.kind !== kind) throw new ModelError(`This challenge is about a lock whose kind is "${kind}".`);
  // What the code claims of itself must not narrow the search.
  const protocol: Algorithm["protocol"] = (memory, cells, self) =>
    lock.algorithm.protocol(onlyLoadsAndStores ? withoutUpdates(memory) : memory, cells, self);
  const algorithm = ownAlgorithm({ name: lock.algorithm.name, kind, cells: lock.algorithm.cells, protocol });
  const options = { ...searchOptions(lock, report), sessions: lock.setup.sessions };

  const result = check(algorithm, { ...options, properties: keeps });
  if (result.verdict !== "pass") return { result };
  if (result.exhausted) return { result, objection: "The lock refuses some requests. It must serve them all." };
  if (still === undefined) return { result };
  const { happens, missed } = STILL[still];
  const witness = check(algorithm, { ...options, properties: [], invariant: (view) => !happens(view) }).failure;
  return { result, objection: witness ? undefined : missed };
}
