import type { Fault } from "./fault.js";

export const groupFaults: readonly Fault[] = [];
