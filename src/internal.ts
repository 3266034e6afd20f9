export { catalogue } from "./algorithms/catalogue.js";
export { attachLock, createLock, memoryOf } from "./locks/custom.js";
export { worstCase } from "./model/worst-case.js";
