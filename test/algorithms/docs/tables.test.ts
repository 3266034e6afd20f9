import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { checkRandomly } from "../../../dist/model.js";
import { catalogue } from "../../../src/algorithms/catalogue.js";
import { faults } from "../../../src/algorithms/printed/index.js";
import { regenerate } from "./tables.js";

test.each([
  ["algorithms.md", catalogue.map(({ summary }) => summary)],
  ["faults.md", faults.map(({ description }) => description)],
])("docs/%s is up to date, or else run: npm run docs:tables", async (page, entries) => {
  const path = fileURLToPath(new URL(`../../../docs/${page}`, import.meta.url));
  const fresh = regenerate(readFileSync(path, "utf8"));
  for (const entry of entries) expect(fresh).toContain(entry);
  await expect(fresh).toMatchFileSnapshot(path);
});

test("the table of counters names exactly the locks that can refuse a request", () => {
  const page = readFileSync(new URL("../../../docs/algorithms.md", import.meta.url), "utf8");
  const [, section] = page.match(/\n## Counters\n(.*?)\n## /s);
  const named = Array.from(section.matchAll(/^\| (`.*?)\|/gm), ([, cell]) => cell.match(/[a-z][\w-]+/g)).flat();
  const options = { threads: 3, counterLimit: 2, runs: 2, properties: ["exclusion"] };
  const refusing = catalogue.map(({ name }) => name).filter((name) => checkRandomly(name, options).exhausted);
  expect(named.toSorted()).toEqual(refusing.toSorted());
});
