import type { Algorithm } from "../algorithms/algorithm.js";
import type { Flags, FlagTable } from "./flags.js";
import type { Terminal } from "./terminal.js";

/** The command's exit codes. */
export const Exit = { success: 0, failure: 1, usage: 2, incomplete: 3 } as const;

/** A mistake in the command line or in a file that it names. */
export class UsageError extends Error {}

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

/** A command with no argument. `run` returns the exit code. */
export interface PlainCommand extends Described {
  run(context: Context): number | Promise<number>;
}

/** A command whose argument is an algorithm's name, or a file that exports one. */
export interface AlgorithmCommand extends Described {
  runOn(algorithm: Algorithm, context: Context): number;
}

export type Command = PlainCommand | AlgorithmCommand;
