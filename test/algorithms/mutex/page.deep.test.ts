import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { markdownTable, replaceSection } from "../../../bench/experiments/page.js";
import { em2Cost, measure } from "../../../bench/scenarios/mutex.js";
import { check } from "../../../dist/model.js";
import localSpinBakery from "../../../docs/examples/local-spin-bakery.js";
import { bakery } from "../../../src/algorithms/mutex/bakery.js";
import { em0 } from "../../../src/algorithms/mutex/em0.js";
import { em1 } from "../../../src/algorithms/mutex/em1.js";
import { em2 } from "../../../src/algorithms/mutex/em2.js";

const PAGE = fileURLToPath(new URL("../../../docs/local-spin.md", import.meta.url));

function recipeTable() {
  const lengths = [0, 1000, 10_000];
  const cost = (algorithm, critical) => Math.round(measure(algorithm, { threads: 8, critical }).mean);
  const rows = [em0, em1, bakery, localSpinBakery].map((algorithm) => [
    algorithm.name,
    ...lengths.map((critical) => cost(algorithm, critical).toLocaleString("en")),
  ]);
  return markdownTable({ head: ["Lock", ...lengths.map((length) => length.toLocaleString("en"))], rows });
}

function em2Table() {
  const rows = [4, 64, 1024].map((threads) => {
    const { m, k, references } = em2Cost(em2, { threads });
    return [String(threads), ...[m, k, references - m - k].map((figure) => figure.toFixed(2))];
  });
  return markdownTable({ head: ["Threads", "m", "k", "All other remote references"], rows });
}

test("the tables in docs/local-spin.md are what the simulator gives, or else run this test with --update", async () => {
  const page = replaceSection(readFileSync(PAGE, "utf8"), "recipe", recipeTable());
  await expect(replaceSection(page, "em2", em2Table())).toMatchFileSnapshot(PAGE);
});

test("the local-spin bakery passes at the bounds that the page gives", () => {
  expect(check(localSpinBakery, { threads: 3, passages: 2 }).verdict).toBe("pass");
});

test.each([
  [em0, em1],
  [bakery, localSpinBakery],
])("the recipe makes the cost of $name independent of how long the lock is held", (original, converted) => {
  const growth = (algorithm) => {
    const cost = (critical) => measure(algorithm, { threads: 8, critical, passages: 100 }).mean;
    return cost(10_000) / cost(1000);
  };
  expect(growth(original)).toBeGreaterThan(8);
  expect(growth(converted)).toBeCloseTo(1, 1);
});
