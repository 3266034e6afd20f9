import type { Overrides } from "./plan.js";

/** Where a group lock, or the queue lock under some of them, needs other instances than those in `planOf`. */
export const groupBounds: Overrides = {};
