export type { Algorithm } from "../algorithms/algorithm.js";
