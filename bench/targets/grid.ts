// Every passage draws its session, as the tasks of a pool do.
import { count } from "../../src/cli/terminal.js";
import type { Spec } from "../contenders/contender.js";
import { threadCounts } from "../harness/machine.js";
import { type Cell, entry, type Measure, versusMutex } from "./figure.js";

const SESSIONS = [2, 8, 64];
const WORK_US = [0, 2, 25];
/** The grid goes this far on any machine, and the targets no further. */
const JUDGED_THREADS = 16;

export const describeCellWork = (workUs: number): string => (workUs === 0 ? "no work" : `${workUs} µs of work`);

function targetOf({ threads, sessions, workUs }: Cell): number | undefined {
  if (threads < 2 || threads > JUDGED_THREADS || sessions < 2) return undefined;
  if (workUs === 0) return 0.5;
  return threads === 2 && sessions === 2 ? 1.5 : 0.8;
}

export function cellFigure(lock: string | Spec, cell: Cell): Measure {
  const { threads, sessions, workUs } = cell;
  const work = { busyUs: workUs };
  const ours = entry(lock, { threads, sessions, choice: "random", critical: work, idle: work });
  const title = `${count(threads, "thread")}, ${count(sessions, "session")}, ${describeCellWork(workUs)}`;
  return { ...versusMutex(title, ours, "futex", ours.spec.name === "GroupMutex" ? targetOf(cell) : undefined), cell };
}

const gridThreads = (cores: number): number[] => threadCounts(cores, Math.max(JUDGED_THREADS, 2 * cores)).slice(1);

export const wholeGrid = (cores: number): Cell[] =>
  WORK_US.flatMap((workUs) =>
    gridThreads(cores).flatMap((threads) => SESSIONS.map((sessions) => ({ threads, sessions, workUs }))),
  );

/** Where the default lock comes closest to its targets: two sessions, with long work or many more threads than cores. */
export function worstCells(cores: number): Cell[] {
  const most = Math.max(...gridThreads(cores));
  const cells = [
    [8, 2, 0],
    [most, 2, 0],
    [most, 2, 2],
    [2, 2, 25],
  ] as const;
  return cells.map(([threads, sessions, workUs]) => ({ threads, sessions, workUs }));
}
