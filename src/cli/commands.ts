import { benchCommand } from "./bench.js";
import { checkCommand } from "./check.js";
import type { Command } from "./command.js";
import { listCommand } from "./list.js";
import { playgroundCommand } from "./playground.js";
import { rmrCommand } from "./rmr.js";
import { traceCommand } from "./trace.js";

/** In the order in which `--help` lists them. */
export const commands: readonly Command[] = [
  listCommand,
  checkCommand,
  rmrCommand,
  traceCommand,
  benchCommand,
  playgroundCommand,
];
