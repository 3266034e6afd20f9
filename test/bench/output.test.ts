import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { markdownTable, replaceSection } from "../../bench/experiments/page.js";
import { scoreOf } from "../../bench/harness/result.js";
import { workload } from "../../bench/harness/workload.js";
import { reportChart } from "../../bench/report/charts.js";
import { toCsv } from "../../bench/report/csv.js";
import { toTerminal as draw } from "../../bench/report/terminal.js";
import { nanoseconds, rate } from "../../bench/report/text.js";

const toTerminal = (report) => draw(report, { paint: (text) => text });

function reportOn(name, threads = 2) {
  const entry = { spec: { name }, load: workload({ threads }) };
  const score = scoreOf(entry, [{ passages: [10, 30], seconds: 1, cpuSeconds: 2 }], []);
  return {
    machine: {
      cpu: "Test",
      cores: 2,
      system: "Linux x64",
      node: "20.1.0",
      v8: "11",
      loadAverage: 0,
      date: "2026-01-01",
    },
    timing: { warmUpMs: 1, durationMs: 1, runs: 1 },
    results: [
      { ...entry, status: "scored", score },
      { ...entry, status: "failed", reason: name },
    ],
    verdicts: [],
  };
}

describe("a file name or an error stays text", () => {
  test.each(["=1+1", "+1", "-1", "@SUM(A1)"])("in CSV: %s", (formula) => {
    const failed = toCsv(reportOn(formula)).split("\n")[2].split(",");
    expect(failed.filter((cell) => cell.endsWith(formula))).toEqual([`'${formula}`, `'${formula}`]);
  });

  test("in CSV, with quotes, commas and line breaks", () => {
    const lines = toCsv(reportOn('a,"b"\nc')).trimEnd().split("\n");
    expect(lines).toHaveLength(3);
    expect(lines[1]).toMatch(/^"a,""b""\\u000ac",2,1,/);
  });

  test("on a terminal", () => {
    const shown = toTerminal(reportOn("a\u001b[2J\u009b\r\u202eb"));
    expect(shown).toContain("a\\u001b[2J\\u009b\\u000d\\u202eb");
    expect(shown.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test("in a chart", () => {
    const name = "<script>a & b</script>";
    const { document } = parseHTML(reportChart(reportOn(name)));
    expect(document.querySelector("script")).toBeNull();
    expect(document.querySelector("svg").textContent).toContain(name);
  });

  test("in Markdown", () => {
    expect(markdownTable({ head: ["a"], rows: [["<b>|[x]"]] })).toContain("| \\<b\\>\\|\\[x\\] |");
  });
});

test("rows with more threads than cores are marked", () => {
  expect(toTerminal(reportOn("lock", 3))).toContain("3 threads, 1 session†");
  expect(toTerminal(reportOn("lock", 2))).not.toContain("session†");
});

test("figures keep three digits across units", () => {
  expect([0, 12.34, 999.9, 1234567].map(rate)).toEqual(["0", "12.3", "1k", "1.23M"]);
  expect([40, 2.5e6].map(nanoseconds)).toEqual(["40 ns", "2.5 ms"]);
});

test("an experiment replaces its own section and nothing else", () => {
  const page = (body) => `top\n<!-- a:start -->\n\n${body}\n\n<!-- a:end -->\n<!-- b:start -->kept<!-- b:end -->`;
  expect(replaceSection(page("old"), "a", "new $&")).toBe(page("new $&"));
  expect(() => replaceSection(page("old"), "c", "new")).toThrow("c:start");
});
