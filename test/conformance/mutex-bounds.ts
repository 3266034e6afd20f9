import type { Overrides } from "./plan.js";

/** Where a mutex needs other instances than those in `planOf`. */
export const mutexBounds: Overrides = {};
