import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cli, lock, PETERSON, scratchFiles } from "./command.js";

const write = scratchFiles();

const SPIN = "memory.repeat(() => memory.compareAndSwap(cell, 0, 1) === 0);";

describe.concurrent("a user's file", () => {
  test("Peterson's lock has all that it claims", async () => {
    const { code, out } = await cli(`check ${PETERSON} --json`);
    expect([code, JSON.parse(out)]).toMatchObject([
      0,
      { verdict: "pass", properties: expect.arrayContaining(["fcfs"]) },
    ]);
  });

  test("one that claims nothing is checked for exclusion and deadlock, and may log", async () => {
    const file = write("spin.cjs", `console.log("loaded"); module.exports = ${lock(SPIN)}`);
    const { code, out } = await cli(["check", file]);
    expect(code).toBe(0);
    expect(out).toContain("PASS within these bounds: exclusion, deadlock-freedom\n");
    expect(out).toContain("loaded");
  });

  test.each(["check", "rmr", "trace"])("a broken one fails %s, and its names stay text", async (command) => {
    const file = write(`${command}.mjs`, `export default ${lock("memory.store(cell, 1);", "\x1b[2J\u009b")}`);
    const { code, out } = await cli([command, file, ...(command === "trace" ? ["--counterexample"] : [])]);
    expect(code).toBe(1);
    expect(out).toMatch(/\\u001b\[2J\\u009b[\s\S]*FAIL exclusion/);
    expect(out.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  });

  test.each(["check", "rmr", "trace"])("a slip gets its line from %s, and no verdict", async (command) => {
    const file = write(`slip ${command}.mjs`, readFileSync(PETERSON, "utf8").replace("wants(me), 1", "wants[me], 1"));
    const { code, out, err } = await cli([command, file]);
    expect([code, out]).toEqual([2, ""]);
    expect(err).toMatch(/slip \w+\.mjs:17:\d+: wants is a function.*\n +memory.store\(wants\[me\], 1\);\n +\^\n$/);
  });

  test.each([
    ["has a syntax error", "\n\nexport default {,};", /Cannot load .*mjs:3:17: SyntaxError/],
    ["throws", '\nthrow new Error("boom");', /Cannot load .*mjs:2:7: .*boom/],
    ["exports nothing", "export const lock = 1;", /no default export/],
    ["exports something else", "export default { name: 'x' };", /kind is neither/],
    ["exits", "process.exit(0);", /ended the run early/],
    [
      "is not deterministic",
      `export default ${lock("memory.store(cell, Math.floor(Math.random() * 1e9));")}`,
      /not deterministic/,
    ],
    [
      "hangs as it loads",
      "for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);",
      /did not finish loading/,
    ],
  ])("one that %s gets an error and exit 2", async (name, source, message) => {
    const { code, err } = await cli(["check", write(`${name}.mjs`, source)]);
    expect([code, err]).toEqual([2, expect.stringMatching(message)]);
  });
});
