import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Algorithm } from "../algorithms/algorithm.js";
import { catalogue } from "../algorithms/catalogue.js";
import { ModelError, messageOf } from "../model/errors.js";
import { type Place, placeOf } from "../model/guard/place.js";
import { requireAlgorithm } from "../model/run/bounds.js";
import { UsageError } from "./usage-error.js";

/** Longer lines are not quoted. */
const LONGEST_QUOTE = 200;

/** Returns `file` if there is one. It has already failed to be the name of an algorithm. */
export function locateFile(file: string): string {
  if (existsSync(file) && statSync(file).isFile()) return file;
  if (/[./\\]/.test(file)) throw new UsageError(`There is no file ${file}.`);
  throw new UsageError(
    `Unknown algorithm "${file}". Name a file, or one of: ${catalogue.map(({ name }) => name).join(", ")}.`,
  );
}

export async function loadAlgorithm(file: string): Promise<Algorithm> {
  let exported: unknown;
  try {
    exported = (await import(pathToFileURL(file).href)).default;
  } catch (thrown) {
    const place = placeIn(file, thrown) ?? placeOfLoadError(file, thrown);
    throw new UsageError(`Cannot load ${describeAt(file, place, thrown)}`);
  }
  if (exported === undefined) throw new UsageError(`${file} has no default export. It should export the algorithm.`);
  requireAlgorithm(exported);
  return exported;
}

/** The error with the file's line, if that is where it came from. */
export function blame(file: string, thrown: unknown): unknown {
  const place = placeIn(file, thrown);
  return place ? new UsageError(describeAt(file, place, thrown)) : thrown;
}

/** An ES module's frames have its URL, and those of CommonJS its path. */
function placeIn(file: string, thrown: unknown): Place | undefined {
  const path = realpathSync(file);
  return placeOf(thrown, pathToFileURL(path).href) ?? placeOf(thrown, path);
}

/** A file that does not parse or link never runs, so no frame is in it. */
function placeOfLoadError(file: string, thrown: unknown): Place | undefined {
  const source = readFileSync(file, "utf8");
  const path = realpathSync(file);
  if (!(thrown instanceof SyntaxError)) {
    const missing = /^Cannot find (?:module|package) '(?:.*[/\\])?(.+?)'/.exec(messageOf(thrown))?.[1];
    const line = missing
      ? linesOf(source).findIndex((text) => /\bimport\b|\bfrom\b/.test(text) && text.includes(missing))
      : -1;
    return line < 0 ? undefined : { line: line + 1, column: 1 };
  }
  const inStack = [path, pathToFileURL(path).href].map((name) => pointedAt(String(thrown.stack), name)).find(Boolean);
  if (inStack || "deno" in process.versions || "bun" in process.versions) return inStack;
  // Node tells where an ES module fails to parse only when it prints the error itself. This runs none of the file.
  const options = { input: source, encoding: "utf8", timeout: 3000 } as const;
  return pointedAt(String(spawnSync(process.execPath, ["--input-type=module", "--check"], options).stderr), "[stdin]");
}

/** Reads Node's report of a syntax error: `name:line`, the line itself, and carets below it. */
function pointedAt(report: string, name: string): Place | undefined {
  const lines = linesOf(report);
  const at = lines.findIndex((line) => line.startsWith(`${name}:`));
  const line = Number(lines[at]?.slice(name.length + 1));
  return line > 0 ? { line, column: Math.max(lines[at + 2]?.indexOf("^") ?? 0, 0) + 1 } : undefined;
}

function describeAt(file: string, place: Place | undefined, thrown: unknown): string {
  const kind = thrown instanceof Error && !(thrown instanceof ModelError) ? `${thrown.name}: ` : "";
  const problem = kind + messageOf(thrown);
  if (!place) return `${file}: ${problem}`;
  const { line, column } = place;
  const text = linesOf(readFileSync(file, "utf8"))[line - 1]?.replaceAll("\t", " ") ?? "";
  const quote = text.trim() && text.length <= LONGEST_QUOTE ? `\n  ${text}\n  ${"^".padStart(column)}` : "";
  return `${file}:${line}:${column}: ${problem}${quote}`;
}

const linesOf = (text: string): string[] => text.replace(/^\uFEFF/, "").split(/\r\n|[\n\r\u2028\u2029]/);
