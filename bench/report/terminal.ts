import { printable, table } from "../../src/cli/terminal.js";
import { describeRun, type Report, remarks, resultTable, type Table, verdictTable } from "./report.js";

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

function tally({ verdicts }: Report): string {
  const met = verdicts.filter(({ outcome }) => outcome === "met").length;
  return verdicts.length === 0 ? "" : `${met} of ${verdicts.length} targets met.`;
}

export function toTerminal(report: Report): string {
  const parts = [
    drawGrouped(resultTable(report)).join("\n"),
    remarks(report).map(printable).join("\n"),
    draw(verdictTable(report)).join("\n"),
    tally(report),
    printable(describeRun(report)),
  ];
  return parts.filter((part) => part !== "").join("\n\n");
}
