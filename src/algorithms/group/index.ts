import { bakeryGmeFaa } from "./bakery-gme-faa.js";

export const groupLocks = [bakeryGmeFaa] as const;
