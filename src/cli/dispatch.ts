import { createRequire } from "node:module";
import type { Algorithm } from "../algorithms/algorithm.js";
import { findAlgorithm } from "../algorithms/catalogue.js";
import { Exit } from "./command.js";
import { commands } from "./commands.js";
import { Flags } from "./flags.js";
import { commandHelp, generalHelp } from "./help.js";
import type { Terminal } from "./terminal.js";
import { describeFailure, UsageError } from "./usage-error.js";

type RunOn = (algorithm: Algorithm) => number;
/** How to get a user's file, given as it was typed, to the command. */
type OpenFile = (file: string, runOn: RunOn) => Promise<number>;

async function dispatch(args: readonly string[], terminal: Terminal, openFile: OpenFile): Promise<number> {
  const wantsHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  const [name, ...rest] = args[0] === "help" ? args.slice(1) : args;
  const command = commands.find((each) => each.name === name);
  const { columns } = terminal.screen;
  if (name === "--version") {
    terminal.print(createRequire(import.meta.url)("../package.json").version);
    return Exit.success;
  }
  if (wantsHelp && (command || name === undefined || name.startsWith("-"))) {
    terminal.print(...(command ? commandHelp(command, columns) : generalHelp(commands, columns)));
    return Exit.success;
  }
  if (!command) {
    const problem = name === undefined ? "Name a command." : `Unknown command "${name}".`;
    throw new UsageError([problem, "", ...generalHelp(commands, columns)].join("\n"));
  }

  const flags = new Flags(rest, command.flags);
  const extra = flags.positionals["runOn" in command || command.argument ? 1 : 0];
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}". Try --help.`);
  if ("run" in command) return command.run({ flags, terminal });

  const [subject] = flags.positionals;
  if (!subject) throw new UsageError(`${command.name} needs an algorithm or a file. "group-mutex list" has the names.`);
  const runOn: RunOn = (algorithm) => command.runOn(algorithm, { flags, terminal });
  const shipped = findAlgorithm(subject);
  return shipped ? runOn(shipped) : openFile(subject, runOn);
}

/** Runs one command line, and returns its exit code. */
export async function runCommandLine(args: readonly string[], terminal: Terminal, openFile: OpenFile): Promise<number> {
  try {
    return await dispatch(args, terminal, openFile);
  } catch (thrown) {
    // Whatever it is, it must not exit 1, which says that a property failed.
    terminal.error(describeFailure(thrown));
    return Exit.usage;
  }
}
