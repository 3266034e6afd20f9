import { printable } from "../../src/cli/terminal.js";

export interface Progress {
  update(fraction: number, doing: string): void;
  finish(): void;
}

/** One line that rewrites itself on a terminal; in a log, a line for every tenth. */
export function progressOn(stream: NodeJS.WriteStream): Progress {
  let tenthsShown = 0;
  function clear(): void {
    if (!stream.isTTY) return;
    stream.cursorTo(0);
    stream.clearLine(0);
  }
  return {
    update(fraction, doing) {
      const line = `${String(Math.floor(100 * fraction)).padStart(3)}%  ${printable(doing)}`;
      const tenths = Math.floor(10 * fraction);
      clear();
      if (stream.isTTY) stream.write(line.slice(0, (stream.columns || 80) - 1));
      else if (tenths > tenthsShown) stream.write(`${line}\n`);
      tenthsShown = tenths;
    },
    finish: clear,
  };
}
