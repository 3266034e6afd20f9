import type { Row } from "./figure.js";
import { drawnSessionRows, keptSessionRows } from "./lock-rows.js";
import { poolRows } from "./pool-rows.js";
import { primitiveRows } from "./primitive-rows.js";

export const rowsFor = (cores: number): Row[] => [
  ...drawnSessionRows(cores),
  ...poolRows,
  ...keptSessionRows(cores),
  ...primitiveRows,
];
