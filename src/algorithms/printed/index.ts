import type { Fault } from "./fault.js";
import { groupFaults } from "./group-faults.js";
import { mutexFaults } from "./mutex-faults.js";

/** An algorithm's first entry is the one that `--as-printed` shows by default. */
export const faults: readonly Fault[] = [...groupFaults, ...mutexFaults];
