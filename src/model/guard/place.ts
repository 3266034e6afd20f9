/** A position in a source file. Both count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/**
 * Where in the file at `url` an error was thrown: the innermost frame there, in the stack of its first cause that has
 * one. Every engine writes a frame's position as `url:line:column` at the end of a line.
 */
export function placeOf(thrown: unknown, url: string): Place | undefined {
  if (!(thrown instanceof Error)) return undefined;
  const inCause = thrown.cause === thrown ? undefined : placeOf(thrown.cause, url);
  if (inCause) return inCause;
  for (const frame of String(thrown.stack).split("\n")) {
    const [, where, line, column] = /^(.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const isThere = [" ", "(", "@"].some((before) => where?.endsWith(before + url));
    if (isThere) return { line: Number(line), column: Number(column) };
  }
  return undefined;
}
