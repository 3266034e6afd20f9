import type { Algorithm } from "../algorithms/algorithm.js";
import type { Flags, FlagTable } from "./flags.js";
import type { Terminal } from "./terminal.js";

export { UsageError } from "./usage-error.js";

/** The command's exit codes. */
export const Exit = { success: 0, failure: 1, usage: 2, incomplete: 3 } as const;

export interface Context {
  readonly flags: Flags;
  readonly terminal: Terminal;
}

interface Described {
  readonly name: string;
  /** One line for the list of commands. */
  readonly summary: string;
  /** What follows the flags in `--help`. */
  readonly details?: string;
  readonly flags: FlagTable;
}

/** A command that needs no algorithm. `run` returns the exit code. */
export interface PlainCommand extends Described {
  /** If it may be given one argument, how `--help` shows it, such as `[file]`. */
  readonly argument?: string;
  run(context: Context): number | Promise<number>;
}

/** A command whose argument is an algorithm's name, or a file that exports one. */
export interface AlgorithmCommand extends Described {
  runOn(algorithm: Algorithm, context: Context): number;
}

export type Command = PlainCommand | AlgorithmCommand;
