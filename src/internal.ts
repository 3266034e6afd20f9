export { catalogue } from "./algorithms/catalogue.js";
export { attachLock, createLock, memoryOf } from "./locks/custom.js";
