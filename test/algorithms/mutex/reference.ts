import { expect } from "vitest";
import { measure } from "../../../bench/scenarios/mutex.js";
import { findAlgorithm } from "../../../src/algorithms/catalogue.js";

/** Mean remote references in a passage (DSM, saturated), by thread count, from a simulator written apart from ours. */
const INDEPENDENT = {
  em1: { 4: 16.9, 16: 65, 64: 257 },
  em2: { 4: 6.2, 16: 6.2, 64: 6.2, 1024: 6.2 },
  "yang-anderson": { 4: 15.4, 16: 32.4, 64: 50.4, 256: 68.4, 1024: 86.4 },
  "tree-skip": { 4: 29, 16: 29, 64: 29, 256: 29, 1024: 29 },
  "fast-tree-skip": { 4: 41.1, 16: 39.6, 64: 39.5, 256: 39.5, 1024: 39.6 },
};

export const independentFigures = Object.entries(INDEPENDENT).flatMap(([name, row]) =>
  Object.entries(row).map(([threads, mean]) => ({ name, threads: Number(threads), mean })),
);

export function expectWithin(fraction, measured, expected) {
  expect(measured).toBeGreaterThanOrEqual(expected * (1 - fraction));
  expect(measured).toBeLessThanOrEqual(expected * (1 + fraction));
}

export function expectAgreement({ name, threads, mean }) {
  const result = measure(findAlgorithm(name), { threads, passages: Math.max(128, 2 * threads) });
  expectWithin(0.05, result.mean, mean);
  expect(result.unbounded).toBe(false);
}
