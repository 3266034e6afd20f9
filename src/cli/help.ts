import type { Command } from "./command.js";
import type { FlagTable } from "./flags.js";
import { wrap } from "./terminal.js";

const EXIT_CODES =
  "Exits 0 on success, 1 when a property fails, 2 on bad usage, and 3 when a limit stopped a search early.";

export function generalHelp(commands: readonly Command[], columns: number): string[] {
  const rows = commands.map(({ name, summary }): [string, string] => [name, summary]);
  return [
    "Usage: group-mutex <command> [flags]",
    "",
    ...definitions(rows, columns),
    "",
    ...wrap(`Every command has --help. ${EXIT_CODES}`, columns),
  ];
}

export function flagHelp(flags: FlagTable, columns: number): string[] {
  const rows = Object.entries(flags).map(([name, { value, help }]): [string, string] => [
    value ? `--${name} ${value}` : `--${name}`,
    help,
  ]);
  return definitions([...rows, ["--help", "Show this text."]], columns);
}

export function commandHelp(command: Command, columns: number): string[] {
  const argument = "runOn" in command ? "<algorithm | file>" : command.argument;
  return [
    `Usage: group-mutex ${command.name}${argument ? ` ${argument}` : ""} [flags]`,
    "",
    ...wrap(command.summary, columns),
    "",
    ...flagHelp(command.flags, columns),
    ...(command.details ? ["", ...command.details.split("\n").flatMap((line) => wrap(line, columns))] : []),
  ];
}

export function definitions(rows: readonly [string, string][], columns: number): string[] {
  const width = Math.max(...rows.map(([term]) => term.length)) + 4;
  return rows.flatMap(([term, text]) =>
    wrap(text, Math.max(20, columns - width)).map(
      (line, index) => (index === 0 ? `  ${term}` : "").padEnd(width) + line,
    ),
  );
}
