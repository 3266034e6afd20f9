import { printable, type Style, type Terminal, table } from "../../src/cli/terminal.js";
import { describeCellWork } from "../targets/grid.js";
import { hasTarget, LEAST_SHARE, type Verdict } from "../targets/verdicts.js";
import { cellText, type Grid, gridsOf } from "./grid.js";
import {
  crowdingMark,
  describeRun,
  jobTable,
  type Report,
  remarks,
  resultTable,
  type Table,
  verdictTable,
} from "./report.js";

type Painter = Pick<Terminal, "paint">;

const draw = ({ head, rows }: Table): string[] =>
  rows.length === 0 ? [] : table([head, ...rows].map((row) => row.map(printable)));

/** Turns the first column into headings, so that the table fits a terminal. */
function drawGrouped({ head, rows }: Table): string[] {
  const lines = draw({ head: head.slice(1), rows: rows.map((row) => row.slice(1)) });
  const groups = [undefined, ...rows.map(([group]) => group)];
  return lines.flatMap((line, index) => {
    const group = groups[index];
    return group === undefined || group === groups[index - 1] ? [`  ${line}`] : [printable(group), `  ${line}`];
  });
}

const LABEL_WIDTH = 12;
const CELL_WIDTH = 8;

function heat({ measured, outcome }: Verdict): Style | undefined {
  if (measured === undefined) return undefined;
  if (outcome === "missed" || measured.median < 0.5) return "red";
  return measured.median < 1 ? "yellow" : "green";
}

/** A panel for each amount of work, side by side, with threads down and sessions across. */
function heatMap({ row, cells, sides }: Grid, { machine }: Report, painter: Painter): string {
  const panelWidth = Math.max(14, CELL_WIDTH * sides.sessions.length);
  const line = (label: string, panel: (workUs: number) => string): string =>
    (label.padEnd(LABEL_WIDTH) + sides.workUs.map(panel).join("  ")).trimEnd();
  const across = (tile: (sessions: number) => string): string =>
    sides.sessions.map(tile).join("") + " ".repeat(panelWidth - CELL_WIDTH * sides.sessions.length);
  const tile = (threads: number, sessions: number, workUs: number): string => {
    const found = cells.find(
      ({ cell }) => cell.threads === threads && cell.sessions === sessions && cell.workUs === workUs,
    );
    const text = found?.measured ? cellText(found.measured.median) + (found.outcome === "missed" ? "!" : "") : "·";
    return painter.paint(text.padEnd(CELL_WIDTH), found && heat(found));
  };
  return [
    `${row}: throughput over the futex's. ! misses its target.`,
    line("", (workUs) => describeCellWork(workUs).padEnd(panelWidth)),
    line("sessions", () => across((sessions) => `${sessions}`.padEnd(CELL_WIDTH))),
    ...sides.threads.map((threads) =>
      line(`${threads} threads${crowdingMark(threads, machine)}`, (workUs) =>
        across((sessions) => tile(threads, sessions, workUs)),
      ),
    ),
  ].join("\n");
}

function tally({ verdicts }: Report): string {
  const targets = verdicts.filter(hasTarget);
  const having = (wanted: Verdict["outcome"]): number => targets.filter(({ outcome }) => outcome === wanted).length;
  if (targets.length === 0) return "";
  return (
    `Targets: ${having("met")} met, ${having("missed")} missed, ${having("not measured")} not measured. ` +
    `Share is the slowest thread's part of an equal share, and must be ${LEAST_SHARE} or more.`
  );
}

export function toTerminal(report: Report, painter: Painter): string {
  const parts = [
    drawGrouped(resultTable(report)).join("\n"),
    drawGrouped(jobTable(report)).join("\n"),
    remarks(report).map(printable).join("\n"),
    draw(verdictTable(report)).join("\n"),
    ...gridsOf(report.verdicts).map((grid) => heatMap(grid, report, painter)),
    tally(report),
    printable(describeRun(report)),
  ];
  return parts.filter((part) => part !== "").join("\n\n");
}
