import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { codeBlocks } from "../support/markdown.js";
import { output, root, runModule } from "../support/process.js";

const inDocs = readdirSync(new URL("docs", root), { recursive: true }).map((path) => `docs/${path}`);
const pages = ["README.md", ...inDocs.filter((path) => path.endsWith(".md"))];
const unindented = (code) => code.replace(/^ +/gm, "").trim();
const example = (name) => output(process.execPath, [`docs/examples/${name}/main.js`]);

describe.each(pages)("%s", (page) => {
  const url = new URL(page, root);

  test("has links that lead somewhere", () => {
    const links = Array.from(readFileSync(url, "utf8").matchAll(/\]\((?!https?:|#)([^)#\s]+)/g), ([, link]) => link);
    expect(links.filter((link) => !existsSync(new URL(link, url)))).toEqual([]);
  });

  for (const [index, { file, code }] of codeBlocks(url).entries()) {
    test(`example ${index + 1} ${file ? `quotes ${file}` : "runs"}`, async () => {
      if (file) expect(unindented(readFileSync(new URL(file, root), "utf8"))).toContain(unindented(code));
      else await expect(runModule(code)).resolves.toBeTypeOf("string");
    });
  }
});

test("the quick start serves its tenants", async () => {
  expect(await example("quick-start")).toContain("served bob");
});

test("the repair example finds the ledger half-written, and mends it", async () => {
  expect((await example("repair")).split("\n")).toEqual([
    "AbortError",
    "{ abandoned: true, found: [ 70, 0 ], left: [ 95, 5 ] }",
    "{ abandoned: false, found: [ 95, 5 ], left: [ 90, 10 ] }",
    "",
  ]);
});

test.each(["threads", "transfers", "connections", "buffer"])(
  "the example %s prints what its last comment says",
  async (name) => {
    const [, expected] = readFileSync(new URL(`docs/examples/${name}/main.js`, root), "utf8").match(
      /console\.log.* \/\/ (.*)/,
    );
    expect(await example(name)).toBe(`${expected}\n`);
  },
);
