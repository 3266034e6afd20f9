export type { AlgorithmInfo } from "./algorithms/algorithm.js";
