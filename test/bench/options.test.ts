import { expect, test } from "vitest";
import { parseOptions } from "../../bench/options.js";
import { UsageError } from "../../src/cli/command.js";
import { algorithms } from "../../src/index.js";

const parse = (line) => parseOptions(line.split(" "));

test.each([
  ["--thread 2", "--thread"],
  ["stray", "stray"],
  ["--threads", "--threads"],
  ["--threads 0", "--threads takes a whole number from 1 to 1024"],
  ["--threads 2,,4", "--threads"],
  ["--threads 1.5", "--threads"],
  ["--sessions many", '"many"'],
  ["--runs 0", "--runs"],
  ["--duration 1e3", "--duration"],
  ["--rows 9x9", "uncontended"],
  ["--rows 2x2 --threads 4", "cannot go with --threads"],
  ["--algorithms nope", "keane-moir"],
  ["--algorithms missing.js", '"missing.js"'],
  ["--choice some", "fixed, random"],
  ["--choice lone --threads 1", "--choice lone"],
  ["--skew 1", "--choice random"],
  ["--critical 5s", "--critical"],
  ["--threads 8 --max-threads 4", "--max-threads takes a whole number from 8"],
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
  expect(parse("--algorithms all").entries.map(({ spec }) => spec.name)).toEqual(algorithms.map(({ name }) => name));
});

test("lists are crossed, and work is steps or a sleep", () => {
  const { entries } = parse("--algorithms futex --threads 1,2 --sessions 3,4 --critical 200 --idle 0.5ms");
  expect(entries.map(({ load }) => `${load.threads}x${load.sessions}`)).toEqual(["1x3", "1x4", "2x3", "2x4"]);
  expect(entries[0].load).toMatchObject({ critical: { steps: 200 }, idle: { sleepMs: 0.5 } });
});
