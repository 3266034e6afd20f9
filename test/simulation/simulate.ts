import { bundle } from "../support/mutate.js";
import { Locking } from "./locking.js";
import { Notifying } from "./notifying.js";
import { subjects } from "./subjects.js";
import { loader } from "./thread.js";

export const NAMES = [...Object.keys(subjects), "Condition"];

/** The library's source with `edits`. `SIMULATE` names the entry of another copy of it, such as an older release's. */
export async function library(...edits) {
  return loader(await bundle(process.env.SIMULATE ?? "src/index.ts", edits, { supported: { "async-await": false } }));
}

export const runSeed = (load, name, seed) =>
  (name === "Condition" ? new Notifying(load, seed) : new Locking(load, seed, subjects[name])).run();

/** Tries `count` seeds, or only the one in `SEED`. Returns the report of the first run that fails as `pattern` says. */
export function firstFailure(load, name, count, pattern = /./) {
  const seeds = process.env.SEED ? [Number(process.env.SEED)] : Array.from({ length: count }, (_, index) => index + 1);
  for (const seed of seeds) {
    const { failure } = runSeed(load, name, seed);
    if (!failure || !pattern.test(failure.message)) continue;
    const replay = `SEED=${seed} npm test -- test/simulation -t "^${name} keeps"`;
    return `${failure.message}\nAt ${failure.at} ms. To replay: ${replay}\n${failure.log.join("\n")}`;
  }
  return undefined;
}
