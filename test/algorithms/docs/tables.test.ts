import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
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
