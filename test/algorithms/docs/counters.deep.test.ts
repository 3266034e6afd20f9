import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../../../dist/internal.js";
import { checkRandomly } from "../../../dist/model.js";

test("the table of counters names exactly the locks that can refuse a request", () => {
  const page = readFileSync(new URL("../../../docs/algorithms.md", import.meta.url), "utf8");
  const [, section] = page.match(/\n## Counters\n(.*?)\n## /s);
  const named = Array.from(section.matchAll(/^\| (`.*?)\|/gm), ([, cell]) => cell.match(/[a-z][\w-]+/g)).flat();
  const options = { threads: 3, counterLimit: 2, runs: 2, properties: ["exclusion"] };
  const refusing = catalogue.map(({ name }) => name).filter((name) => checkRandomly(name, options).exhausted);
  expect(named.toSorted()).toEqual(refusing.toSorted());
});
