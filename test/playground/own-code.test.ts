import { expect, test } from "vitest";
import { lookThenTake, spinLock } from "../../src/playground/challenges/locks.js";
import { freshScene } from "../../src/playground/scene.js";
import { ownSources } from "../../src/playground/sources.js";
import { ask } from "./jobs.js";

const look = (code, schedule = []) => ask("open", freshScene({ code }).setup, { schedule, at: schedule.length });
/** With `line` in place of line 9, which takes the lock. */
const taking = (line) => lookThenTake.replace(/memory\.store\(taken, 1\).*/, line);

test("each thread's next line comes from its stack", async () => {
  const { threads } = (await look(lookThenTake, [{ thread: 1 }])).picture;
  expect(threads.map(({ stack }) => ownSources("").placesIn(stack)[0].line)).toEqual([8, 9]);
});

test.each([
  ["bad syntax", taking("memory.store(taken 1);"), 9, "Unexpected token"],
  ["an unknown name", taking("memory.store(takn, 1);"), 9, "takn is not defined"],
  ["an unknown call", taking("memory.write(taken, 1);"), 9, "write"],
  ["a value that is no integer", taking("memory.store(taken, true);"), 9, "true"],
  ["an error as it loads", `\nnull.x;\n${lookThenTake}`, 2, "null"],
  ["an import", `\n\nimport fs from "node:fs";\n${lookThenTake}`, 3, "can import only"],
  [
    "an import of what is not there",
    `import { check } from "group-mutex/model";\n${lookThenTake}`,
    1,
    "can import only",
  ],
  ["an endless loop", taking("while (true);"), 9, "This loop went round"],
  ["endless labelled loops", taking("a: b: for (;;) do { continue a; } while (1)"), 9, "This loop went round"],
  ["an endless loop as it loads", `\nfor (;;) {}\n${lookThenTake}`, 2, "This loop went round"],
  ["no default export", "export const lock = {};", undefined, "no default export"],
  ["an export that is no lock", "export default 1;", undefined, "An algorithm is an object"],
])("%s is reported with its line", async (_, code, line, message) => {
  await expect(look(code, [{ thread: 0 }])).rejects.toMatchObject({ line, message: expect.stringContaining(message) });
});

test("loops that end run as they were written", async () => {
  const loops =
    "let n = 0; for (const a of [1, 2]) for (let b = 0; b < 3; b++) if (b) n++; else do n += a; while (false)\n";
  const { cells } = (await look(taking(`${loops}memory.store(taken, n);`), [{ thread: 0 }, { thread: 0 }])).picture;
  expect(cells[0].value).toBe(7);
});

test("a lock may import the model's constants", async () => {
  const code = `import { ABORTED } from "group-mutex/model";\n${lookThenTake}`
    .replace("kind:", "abortable: true, kind:")
    .replace(/memory\.until(.*?);/, "if (!memory.untilOrAbort$1) return ABORTED;");
  const schedule = [{ thread: 0 }, { thread: 0 }, { thread: 1, session: 1, choices: ["give-up"] }];
  const { picture } = await ask("open", freshScene({ code, aborts: true }).setup, { schedule, at: 3 });
  expect(picture.events[2].after).toContain("abort");
});

test("references are counted for a sound lock, and not for a broken one", async () => {
  const count = (code) => ask("count", freshScene({ code }).setup);
  const [alone, busy, worst] = await count(spinLock);
  expect([alone.dsm, alone.cc, busy.dsm, worst.cc]).toEqual([2, 2, "unbounded", "unbounded"]);
  expect((await count(lookThenTake))[1]).toMatchObject({ dsm: "lock fails" });
});
