import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fromText, readKeptRuns, toText } from "../../bench/experiments/kept-runs.js";
import { gridCharts, pageSections, readmeSection } from "../../bench/experiments/performance-page.js";
import { toTerminal } from "../../bench/report/terminal.js";
import { cellFigure } from "../../bench/targets/grid.js";

function runOn(node, ratios) {
  const cells = [
    { threads: 2, sessions: 2, workUs: 0 },
    { threads: 8, sessions: 2, workUs: 0 },
    { threads: 8, sessions: 2, workUs: 25 },
  ];
  const verdicts = cells.map((cell, index) => {
    const { title, unit, atLeast } = cellFigure("GroupMutex", cell);
    const median = ratios[index];
    const outcome = median >= atLeast ? "met" : "missed";
    return { row: "grid", title, unit, cell, threads: cell.threads, measured: { median }, atLeast, outcome };
  });
  const machine = { cpu: "Test", cores: 2, system: "Linux", node, v8: "1", loadAverage: 0, date: "2026-01-01" };
  return fromText(toText({ machine, timing: { runs: 1, durationMs: 1 }, jobs: [], verdicts }));
}

test("a cliff shows in the terminal's heat map, in the chart and in the README", () => {
  const run = runOn("24.1.0", [0.7, 0.0012, 1.5]);
  const shown = toTerminal({ ...run, results: [] }, { paint: (text, style) => (style === "red" ? `<${text}>` : text) });
  expect(shown).toMatch(/\n2 threads +0\.70 +·\n8 threads† +<0\.0012! > +1\.50\n/);
  expect(gridCharts(run).grid).toContain("0.0012×");
  expect(readmeSection(run)).toContain("0.0012 times at worst (8 threads, 2 sessions, no work)");
  expect(readmeSection(run)).toContain("1.5 times at best (8 threads, 2 sessions, 25 µs of work)");
});

test("each Node has its own column", () => {
  const { drawn } = pageSections([runOn("20.1.0", [0.6, 0.9, 1]), runOn("24.1.0", [0.7, 0.5, 2])]);
  expect(drawn).toContain("| Node 20 | Node 24 |");
  expect(drawn).toContain("worst cell with no work | – | × futex | 0.6 | 0.5 |");
});

test("the performance page shows the kept runs, and no other figures", () => {
  const page = readFileSync("docs/performance.md", "utf8");
  for (const [name, markdown] of Object.entries(pageSections(readKeptRuns()))) {
    expect(page).toContain(`<!-- ${name}:start -->\n\n${markdown}\n\n<!-- ${name}:end -->`);
  }
});
