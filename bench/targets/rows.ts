import type { Row } from "./figure.js";
import { drawnSessionRows, keptSessionRows } from "./lock-rows.js";

export const rowsFor = (cores: number): Row[] => [...drawnSessionRows(cores), ...keptSessionRows(cores)];
