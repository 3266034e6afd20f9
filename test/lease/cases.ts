import { expect } from "vitest";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { check } from "../../src/model/index.js";
import { mutate } from "../support/mutate.js";

export const X = -1;
export const plain = (algorithm) => algorithm;

export function expectPass(name, variant, options) {
  const { verdict, failure, states, seconds } = check(variant(lease), { maxMegabytes: 12_000, ...options });
  if (states > 1e6) console.log(`${name}: ${states.toLocaleString("en")} states in ${seconds.toFixed(0)} s`);
  expect({ verdict, failure: failure?.message }).toEqual({ verdict: "pass", failure: undefined });
}

export async function expectCaught(file, edit, property, variant, options) {
  const mutant = await mutate("lease", `src/algorithms/group/lease/${file}.ts`, edit);
  const properties = [property === "invariant" ? "exclusion" : property];
  expect(check(variant(mutant), { maxMegabytes: 12_000, ...options, properties }).failure?.property).toBe(property);
}
