import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { workloadFlags } from "../src/cli/bench.js";
import type { Flags } from "../src/cli/flags.js";
import { UsageError } from "../src/cli/usage-error.js";
import { isOurs } from "./contenders/index.js";
import type { Entry } from "./harness/entry.js";
import { MAX_THREADS, SCHEDULE_LENGTH } from "./harness/workload.js";
import { toEntries } from "./own-workload.js";
import { againstOtherBuild, type Figure, type Plan, planOf } from "./targets/figure.js";
import { cellFigure } from "./targets/grid.js";
import { rowsFor } from "./targets/rows.js";

/** What the flags ask to have measured, on a machine with this many cores. */
export function toPlan(flags: Flags, cores: number): Plan {
  const ownFlags = Object.keys(workloadFlags);
  flags.refuseTogether("rows", ...ownFlags);
  flags.refuseTogether("cells", ...ownFlags);
  flags.refuseTogether("packed", "minified", "against");
  const asBuilt = (entry: Entry): Entry =>
    flags.has("minified") && isOurs(entry.spec) ? { ...entry, spec: { build: "minified", ...entry.spec } } : entry;

  const own = ownFlags.some((flag) => flags.has(flag)) ? toEntries(flags, cores).map(asBuilt) : undefined;
  const figures = (own ? [] : toFigures(flags, cores)).map((figure) => ({
    ...figure,
    entries: figure.entries.map(asBuilt),
  }));
  const subjects = own ?? figures.map(({ entries }) => entries[0] as Entry);
  return planOf([...figures, ...(flags.has("against") ? againstOtherBuild(subjects, figures) : [])], own);
}

function toFigures(flags: Flags, cores: number): Figure[] {
  const rows = rowsFor(cores);
  const names = rows.map(({ name }) => name);
  const wanted = flags.list("rows");
  const unknown = wanted?.find((name) => name !== "all" && !names.includes(name));
  if (unknown !== undefined) throw new UsageError(`--rows takes all, ${names.join(", ")}, not "${unknown}".`);

  const cells = flags.list("cells")?.map(toCell) ?? [];
  const chosen = rows.filter(({ name, isExtra }) =>
    wanted ? wanted.includes(name) || wanted.includes("all") : !isExtra && cells.length === 0,
  );
  return [...chosen.flatMap(({ figures }) => figures), ...cells];
}

function toCell(text: string): Figure {
  const [, ...parts] = /^([1-9]\d*)x([1-9]\d*)(?::(\d{1,4})[uµ]s)?$/.exec(text) ?? [];
  const [threads = 0, sessions = 0, workUs = 0] = parts.map((part = "0") => Number(part));
  if (threads > 0 && threads <= MAX_THREADS && sessions <= SCHEDULE_LENGTH) {
    return { row: "grid", ...cellFigure("GroupMutex", { threads, sessions, workUs }) };
  }
  throw new UsageError(`--cells takes threads x sessions, each up to 1024, as in 8x2 or 16x64:2us, not "${text}".`);
}

/** Checked before the run, so that minutes of measuring are not lost to a typo. */
export function toOutputs(flags: Flags): Record<"json" | "csv" | "chart", string | undefined> {
  const isFolder = (place: string): boolean => existsSync(place) && statSync(place).isDirectory();
  const [json, csv, chart] = ["json", "csv", "chart"].map((flag) => {
    const path = flags.text(flag);
    if (path === undefined || path === "-") return path;
    if (isFolder(dirname(resolve(path))) && !isFolder(path)) return resolve(path);
    throw new UsageError(`--${flag} takes a file in a folder that exists, not "${path}".`);
  });
  const places = [json, csv, chart].filter((place) => place !== undefined);
  if (new Set(places).size < places.length) throw new UsageError("--json, --csv and --chart each need their own file.");
  return { json, csv, chart };
}
