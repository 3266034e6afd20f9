import { existsSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Algorithm } from "../algorithms/algorithm.js";
import { catalogue } from "../algorithms/catalogue.js";
import { messageOf } from "../model/errors.js";
import { requireAlgorithm } from "../model/run/bounds.js";
import { UsageError } from "./command.js";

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
    const kind = thrown instanceof Error ? `${thrown.name}: ` : "";
    throw new UsageError(`Cannot load ${file}: ${kind}${messageOf(thrown)}`);
  }
  if (exported === undefined) throw new UsageError(`${file} has no default export. It should export the algorithm.`);
  requireAlgorithm(exported);
  return exported;
}
