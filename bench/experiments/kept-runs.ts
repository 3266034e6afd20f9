// The last full run on each Node is kept, so that one table can set them side by side.
import { readdirSync, readFileSync } from "node:fs";
import type { Machine } from "../harness/machine.js";
import type { JobLine, Report } from "../report/report.js";

const FOLDER = "bench/results";

export interface KeptRun extends Omit<Report, "results"> {
  readonly jobs: readonly JobLine[];
}

export const majorOf = ({ node }: Machine): number => Number.parseInt(node, 10);

export const pathOf = ({ machine }: KeptRun): string => `${FOLDER}/node-${majorOf(machine)}.jsonl`;

/** One line for the run, and then one for each verdict. */
export function toText({ verdicts, ...run }: KeptRun): string {
  const rounding = (_key: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(5)) : value;
  return [run, ...verdicts].map((line) => `${JSON.stringify(line, rounding)}\n`).join("");
}

export function fromText(text: string): KeptRun {
  const [run, ...verdicts] = text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { ...run, verdicts };
}

export function readKeptRuns(): KeptRun[] {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith(".jsonl"));
  return files.map((file) => fromText(readFileSync(`${FOLDER}/${file}`, "utf8")));
}
