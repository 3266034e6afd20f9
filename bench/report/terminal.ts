import CliTable from "cli-table3";
import { absences, describeRun, type Report, resultTable, type Table, verdictTable } from "./report.js";
import { printable } from "./text.js";

const BORDERS = ["top", "bottom", "left", "right", "mid"].flatMap((side) =>
  ["", "-mid", "-left", "-right"].map((part) => side + part),
);

/** A row of one cell is a heading. */
function draw({ head, rows }: Table): string {
  if (rows.length === 0) return "";
  const table = new CliTable({
    head: [...head],
    chars: { ...Object.fromEntries(BORDERS.map((border) => [border, ""])), middle: "  " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
  });
  for (const row of rows) {
    table.push(row.map((cell) => ({ content: printable(cell), colSpan: row.length === 1 ? head.length : 1 })));
  }
  return table.toString().replace(/ +$/gm, "");
}

/** Turns the first column into headings, so that the table fits a terminal. */
function grouped({ head, rows }: Table): Table {
  return {
    head: head.slice(1),
    rows: rows.flatMap(([group = "", first, ...rest], index) => [
      ...(group === rows[index - 1]?.[0] ? [] : [[group]]),
      [`  ${first}`, ...rest],
    ]),
  };
}

function tally({ verdicts }: Report): string {
  const met = verdicts.filter(({ outcome }) => outcome === "met").length;
  return verdicts.length === 0 ? "" : `${met} of ${verdicts.length} targets met.`;
}

export function toTerminal(report: Report): string {
  const parts = [
    draw(grouped(resultTable(report))),
    absences(report).map(printable).join("\n"),
    draw(verdictTable(report)),
    tally(report),
    printable(describeRun(report)),
  ];
  return parts.filter((part) => part !== "").join("\n\n");
}
