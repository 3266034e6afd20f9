import type { Algorithm, Config } from "../../algorithms/algorithm.js";
import { requireAlgorithm } from "../run/bounds.js";
import { slip } from "./slip.js";

const OWN = Symbol("own");

/**
 * What a user's file exports, marked for two more checks that its author's own program might trip over: its cells are
 * far from 0, and a setting that does not exist is an error. It is for the model only, and not for real threads.
 *
 * @throws ModelError if it is no algorithm.
 */
export function ownAlgorithm(exported: unknown): Algorithm {
  requireAlgorithm(exported);
  const cells: Algorithm["cells"] = (declare, config) => exported.cells(declare, strict(config));
  const protocol: Algorithm["protocol"] = (memory, own, self) => exported.protocol(memory, own, strict(self));
  return Object.create(exported, { [OWN]: { value: true }, cells: { value: cells }, protocol: { value: protocol } });
}

export const isOwn = (algorithm: Algorithm): boolean => OWN in algorithm;

function strict<Settings extends Config>(settings: Settings): Settings {
  return new Proxy(settings, {
    get(target, key) {
      if (typeof key === "symbol" || key in target || key === "sessionWords" || key === "toJSON") {
        return Reflect.get(target, key);
      }
      return slip(`There is no setting ${key}. There are ${Object.keys(target).join(", ")}.`);
    },
  });
}
