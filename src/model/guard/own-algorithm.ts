import type { Algorithm, Config } from "../../algorithms/algorithm.js";
import type { Memory } from "../../memory/memory.js";
import { requireAlgorithm } from "../run/bounds.js";
import { slip } from "./slip.js";

const OWN = Symbol("own");

/** Looked for by code that is not the algorithm's, or absent by design. */
const MAY_BE_MISSING = ["sessionWords", "toJSON"];

/**
 * What a user's file exports, with checks that are too strict to put on a program's own objects: its cells are far from
 * 0, and it may not use a property that was not given to it. It is for the model only.
 *
 * @throws ModelError if it is no algorithm.
 */
export function ownAlgorithm(exported: unknown): Algorithm {
  requireAlgorithm(exported);
  const cells: Algorithm["cells"] = (declare, config) => exported.cells(declare, strictSettings(config));
  const protocol: Algorithm["protocol"] = (memory, own, self) =>
    exported.protocol(strictMemory(memory), own, strictSettings(self));
  return Object.create(exported, { [OWN]: { value: true }, cells: { value: cells }, protocol: { value: protocol } });
}

export const isOwn = (algorithm: Algorithm): boolean => OWN in algorithm;

const strictSettings = <Settings extends Config>(settings: Settings): Settings =>
  strict(settings, (key) => `There is no setting ${key}. There are ${Object.keys(settings).join(", ")}.`);

const strictMemory = (memory: Memory): Memory =>
  strict(
    memory,
    (key) => `memory has no ${key}. It has methods, such as load(cell), store(cell, value) and until(test).`,
  );

function strict<Given extends object>(given: Given, lacks: (key: string) => string): Given {
  const check = (key: string | symbol): void => {
    if (typeof key === "string" && !(key in given) && !MAY_BE_MISSING.includes(key)) slip(lacks(key));
  };
  return new Proxy(given, {
    get(target, key) {
      check(key);
      return Reflect.get(target, key);
    },
    set(target, key, value) {
      check(key);
      return Reflect.set(target, key, value);
    },
  });
}
