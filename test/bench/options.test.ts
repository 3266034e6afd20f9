import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toOutputs, toPlan } from "../../bench/options.js";
import { toRuntime, toTiming } from "../../bench/settings.js";
import { benchCommand } from "../../src/cli/bench.js";
import { Flags } from "../../src/cli/flags.js";
import { UsageError } from "../../src/cli/usage-error.js";
import { algorithms } from "../../src/index.js";

const flagsOf = (line) => new Flags(line.split(" ").filter(Boolean), benchCommand.flags);

function parse(line, cores = 2) {
  const flags = flagsOf(line);
  return { ...toOutputs(flags), ...toTiming(flags), ...toPlan(flags, cores) };
}

test.each([
  ["--thread 2", "--thread"],
  ["--threads", "--threads"],
  ["--threads 0", "--threads must be a whole number from 1 to 1024"],
  ["--threads 2,,4", "--threads"],
  ["--threads 1.5", "--threads"],
  ["--sessions many", '"many"'],
  ["--runs 0", "--runs"],
  ["--duration 1e3", "--duration"],
  ["--rows 9x9", "uncontended"],
  ["--rows 2x2 --threads 4", "--rows and --threads cannot"],
  ["--cells 8", "8x2"],
  ["--cells 0x2", "8x2"],
  ["--cells 8x2000", "up to 1024"],
  ["--cells 8x2:2ms", "8x2"],
  ["--writes 10 --sessions 3", "cannot be used together"],
  ["--algorithms bakery --packed --minified", "cannot be used together"],
  ["--algorithms nope", "keane-moir"],
  ["--algorithms missing.js", '"missing.js"'],
  ["--choice some", "fixed or random"],
  ["--choice lone --threads 1", "--choice lone"],
  ["--skew 1", "--choice random"],
  ["--critical 5s", "--critical"],
  ["--threads 8 --max-threads 4", "--max-threads must be a whole number from 8"],
  ["--algorithms futex --packed", "--packed"],
  ["--algorithms futex --strings", "--strings"],
  ["--csv no/such/folder/out.csv", "--csv"],
  ["--json bench", "--json"],
  ["--json - --csv -", "their own file"],
])("%s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(UsageError);
  expect(() => parse(line)).toThrow(message);
});

test("every catalogue entry is a contender", () => {
  expect(parse("--algorithms all --threads 2").entries.map(({ spec }) => spec.name)).toEqual(
    algorithms.map(({ name }) => name),
  );
});

test("lists are crossed, and work is steps or a sleep", () => {
  const { entries } = parse("--algorithms futex --threads 1,2 --sessions 3,4 --critical 200 --idle 0.5ms");
  expect(entries.map(({ load }) => `${load.threads}x${load.sessions}`)).toEqual(["1x3", "1x4", "2x3", "2x4"]);
  expect(entries[0].load).toMatchObject({ critical: { steps: 200 }, idle: { sleepMs: 0.5 } });
});

test("thread counts follow the cores", () => {
  const threads = (line, cores) => [...new Set(parse(line, cores).entries.map(({ load }) => load.threads))];
  expect(threads("--algorithms futex", 2)).toEqual([1, 2, 4]);
  expect(threads("--algorithms futex", 12)).toEqual([1, 2, 4, 8, 12, 16]);
  expect(threads("--choice lone --max-threads 4", 64)).toEqual([2, 4]);
  expect(threads("--rows grid", 2)).toEqual([2, 4, 8, 16]);
  expect(threads("--rows grid", 64)).toEqual([2, 4, 8, 16, 32, 64, 128]);
  expect(threads("", 64)).toEqual(expect.arrayContaining([64, 128]));
});

test("a cell is measured alone, with the target that the grid gives it", () => {
  const { figures, entries } = parse("--cells 8x2,2x2:25us,16x64:2us");
  expect(figures.map(({ atLeast }) => atLeast)).toEqual([0.5, 1.5, 0.8]);
  expect(entries[2].load).toMatchObject({
    threads: 2,
    choice: "random",
    critical: { busyUs: 25 },
    idle: { busyUs: 25 },
  });
});

test("--against and --minified concern our own locks only", () => {
  const builds = parse("--rows 2x2 --minified --against .").entries.map(({ spec }) => [spec.name, spec.build]);
  expect(builds).toEqual([
    ["GroupMutex", "minified"],
    ["futex", undefined],
    ["GroupMutex", "other"],
  ]);
  expect(() => toRuntime(flagsOf("--against docs"))).toThrow("the folder of a built group-mutex");
});

test("--node-flag may be repeated", () => {
  const { runtime } = toRuntime(flagsOf("--node-flag=--no-opt --node-flag=--expose-gc"));
  expect(runtime.flags).toEqual(["--no-opt", "--expose-gc"]);
});

test("the commands on the performance page are accepted", () => {
  const page = readFileSync("docs/performance.md", "utf8").replaceAll("my-lock.js", "docs/examples/peterson.js");
  const lines = Array.from(page.matchAll(/^npx group-mutex bench([^#\n]*)/gm), ([, flags]) => flags);
  expect(lines.length).toBeGreaterThan(3);
  for (const line of lines) expect(parse(line).entries.length).toBeGreaterThan(0);
});
