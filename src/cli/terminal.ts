const PROGRESS_INTERVAL = 200;
const CLEAR_LINE = "\r\x1b[K";
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Style = keyof typeof STYLES;
export type Stream = "stdout" | "stderr";

/** What the output can show. Plain data, so that it can be sent to a worker. */
export interface Screen {
  readonly columns: number;
  readonly colour: boolean;
  readonly showsProgress: boolean;
}

export function detectScreen(): Screen {
  const { stdout, stderr, env } = process;
  const isCapable = env.TERM !== "dumb";
  const isForced = Boolean(env.FORCE_COLOR) && env.FORCE_COLOR !== "0";
  return {
    columns: Math.max(40, stdout.columns || Number(env.COLUMNS) || 80),
    colour: !env.NO_COLOR && (isForced || (stdout.isTTY === true && isCapable)),
    showsProgress: stderr.isTTY === true && isCapable,
  };
}

/** Names and messages come from users' files, and must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (control) => {
    return `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Breaks at spaces where it can, and indents the lines after the first. */
export function wrap(text: string, width: number, indent = ""): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > width) {
    const space = rest.lastIndexOf(" ", width);
    const end = space > indent.length ? space : width;
    lines.push(rest.slice(0, end));
    rest = indent + rest.slice(end).trimStart();
  }
  return [...lines, rest];
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[], align: "left" | "right" = "left"): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    cell[align === "left" ? "padEnd" : "padStart"](widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

export const count = (amount: number, noun: string): string =>
  `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : noun.endsWith("sh") ? "es" : "s"}`;

export class Terminal {
  private progressAt = performance.now();
  private progressShows = false;

  constructor(
    readonly screen: Screen,
    readonly write: (stream: Stream, text: string) => void,
  ) {}

  /** Lines that are ready to show: printable, and perhaps painted. */
  print(...lines: string[]): void {
    this.emit("stdout", lines);
  }

  /** Any text, wrapped to the screen. */
  say(text: string, style?: Style): void {
    this.print(...wrap(printable(text), this.screen.columns, "  ").map((line) => this.paint(line, style)));
  }

  json(value: unknown): void {
    this.print(...JSON.stringify(value, undefined, 2).split("\n").map(printable));
  }

  error(message: string): void {
    this.emit("stderr", `group-mutex: ${message}`.split("\n").map(printable));
  }

  /** One line that rewrites itself, on a terminal only. */
  progress(describe: () => string): void {
    if (!this.screen.showsProgress || performance.now() - this.progressAt < PROGRESS_INTERVAL) return;
    this.progressAt = performance.now();
    this.progressShows = true;
    this.write("stderr", CLEAR_LINE + describe().slice(0, this.screen.columns - 1));
  }

  paint(text: string, style: Style | undefined): string {
    return style && this.screen.colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }

  private emit(stream: Stream, lines: readonly string[]): void {
    if (this.progressShows) this.write("stderr", CLEAR_LINE);
    this.progressShows = false;
    this.write(stream, `${lines.join("\n")}\n`);
  }
}
