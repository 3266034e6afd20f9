// Prints the steps of arithmetic in a microsecond: from the fastest of many trials, which nothing interrupted.
import { perform } from "./work.js";

const STEPS = 100_000;

const step = perform({ steps: STEPS }, false);
const times = Array.from({ length: 400 }, () => {
  const startedAt = performance.now();
  step();
  return performance.now() - startedAt;
});
console.log(`${STEPS / (1000 * Math.min(...times))}`);
