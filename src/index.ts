import { catalogue } from "./algorithms/catalogue.js";
import { shipped } from "./locks/engines/shipped.js";

export type { AlgorithmInfo } from "./algorithms/algorithm.js";
export { type AlgorithmName, algorithms } from "./algorithms/catalogue.js";
export * from "./core.js";

for (const algorithm of catalogue) if (!shipped.has(algorithm.name)) shipped.set(algorithm.name, algorithm);
