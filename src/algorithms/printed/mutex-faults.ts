import type { Fault } from "./fault.js";

export const mutexFaults: readonly Fault[] = [];
