import { expect, test } from "vitest";
import { call, cli, lock, scratchFiles } from "./command.js";

const write = scratchFiles();

test("the textbook ticket lock is stopped, with the cell that grows and what to do", async () => {
  const enter = "const ticket = memory.fetchAdd(next, 1); memory.until(() => memory.load(serving) === ticket);";
  const source = `export default {
      name: "tickets",
      kind: "mutex",
      cells: (declare) => [declare.global("next"), declare.global("serving")],
      protocol: (memory, [next, serving]) => ({ enter() { ${enter} }, exit: () => memory.fetchAdd(serving, 1) }),
    }`;
  const { code, out } = await cli(["check", write("tickets.mjs", source)], { COLUMNS: "500" });
  expect([code, out]).toEqual([3, expect.stringMatching(/The cell next keeps growing.*--passages 3/)]);
});

test("a file that loops in enter gets an error and exit 2", async () => {
  const { code, err } = await cli([
    "check",
    write("loop.mjs", `export default ${lock("memory.load(cell); for (;;);")}`),
  ]);
  expect([code, err]).toEqual([2, expect.stringMatching(/loops without touching shared memory/)]);
});

test("rmr --worst limits the passages of a large algorithm, and says so", async () => {
  const { code, out } = await call("rmr dh-fcfs --worst --no-aborts", 200);
  expect([code, out]).toEqual([0, expect.stringMatching(/worst \d+: .*1 passage each[\s\S]*may cost more/)]);
});

test.each([
  ["slip", lock("memory.lod(cell);"), /cjs:5:\d+: memory has no lod/],
  ["syntax error", lock("memory.load(cell;"), /cjs:5:\d+: SyntaxError/],
])("a %s in CommonJS gets its line", async (name, source, message) => {
  const { code, err } = await cli(["check", write(`${name}.cjs`, `module.exports = ${source}`)]);
  expect([code, err]).toEqual([2, expect.stringMatching(message)]);
});

test.each([
  ["imports a name that is not there", '\nimport { nothing } from "node:fs";', /mjs:2:10: SyntaxError/],
  ["imports a file that is not there", '\nimport "./nothing.js";', /mjs:2:1: .*Cannot find module/],
])("a file that %s gets its line", async (name, source, message) => {
  const { code, err } = await cli(["check", write(`${name}.mjs`, source)]);
  expect([code, err]).toEqual([2, expect.stringMatching(message)]);
});
