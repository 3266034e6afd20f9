import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { faults } from "../../src/algorithms/printed/index.js";
import { misprints } from "../../src/playground/misprints.js";
import { root } from "../support/process.js";

// That each diff brings its fault back is searched in misprints.deep.test.ts.
test.each(faults)("the diff of $id quotes the shipped code", ({ id }) => {
  const { file, edits } = misprints[id];
  const source = readFileSync(new URL(file, root), "utf8");
  for (const [repaired] of edits) expect(source.split(repaired), repaired).toHaveLength(2);
});
