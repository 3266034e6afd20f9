import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { call, scratchFiles } from "./command.js";

const write = scratchFiles();
/** What `check --json` of version 0.1.0 printed. */
const released = (name) => `test/cli/released/${name}.json`;
const load = (name) => JSON.parse(readFileSync(released(name), "utf8"));
const replay = async (algorithm, file) => {
  const { code, out } = await call(["check", algorithm, "--schedule", file, "--json"]);
  return { code, ...JSON.parse(out) };
};

describe("a schedule that the first release saved", () => {
  test.each([
    ["em1", "em1-as-printed"],
    ["keane-moir", "keane-moir-entering"],
  ])("for %s fails as it did", async (algorithm, name) => {
    const { bounds, failure } = load(name);
    expect(await replay(algorithm, released(name))).toMatchObject({
      code: 1,
      bounds,
      failure: { property: failure.property },
    });
  });

  test("for starvation is traced, and check says that it cannot judge it", async () => {
    const args = ["one-bit", "--schedule", released("one-bit-starvation")];
    expect(await call(["trace", ...args])).toMatchObject({ code: 0, out: expect.stringContaining("ENTERS") });
    expect((await call(["check", ...args])).out).toContain("saved for starvation");
  });

  // These two are free to change under their schedules.
  test.each([
    ["lease", "lease-fcfs"],
    ["dh-fcfs", "dh-fcfs-fife"],
  ])("for %s keeps its settings, and fails again or says why not", async (algorithm, name) => {
    const { bounds, properties } = load(name);
    expect(await replay(algorithm, released(name))).toMatchObject({ bounds, properties });
    const { out } = await call(["check", algorithm, "--schedule", released(name)]);
    expect(out).toMatch(new RegExp(`FAIL ${properties}|no longer fits from step \\d+|${properties} no longer fails`));
  });
});

describe("a schedule under which the algorithm has changed", () => {
  const saved = (schedule, algorithm = "one-bit") => {
    const bounds = { threads: 3, passages: [2, null, 1], aborts: false };
    return write("changed.json", JSON.stringify({ algorithm, bounds, failure: { property: "exclusion", schedule } }));
  };
  const request = { thread: 0, session: 1 };

  test.each([
    ["asks again while its call goes on", [request, request], 2],
    ["goes on in a call that has ended", [request, ...Array(9).fill({ thread: 0 })], 5],
    ["makes a choice that no longer comes up", [request, { thread: 0, choices: ["end-turn"] }], 2],
    ["has something that is no move", [request, null], 2],
  ])("and that %s is shown up to there, with its settings", async (_name, schedule, step) => {
    const file = saved(schedule);
    expect(await replay("one-bit", file)).toMatchObject({ code: 3, verdict: "incomplete", misfit: { step } });
    for (const command of ["check", "trace"]) {
      const { code, out } = await call([command, "one-bit", "--schedule", file], 200);
      expect(code).toBe(3);
      expect(out).toMatch(
        new RegExp(`^one-bit: 3 threads, passages 2,unlimited,1, no aborts[^]*fits from step ${step} `),
      );
      expect(out).not.toContain("PASS");
    }
  });

  test("says so if it fits and no longer fails, or was saved for another", async () => {
    expect((await call(["check", "one-bit", "--schedule", saved([request])])).out).toContain("no longer fails");
    expect((await call(["check", "one-bit", "--schedule", saved([null], "em0")], 200)).out).toContain("saved for em0");
  });
});

describe("a schedule is read", () => {
  const text = readFileSync(released("em1-as-printed"), "utf8").replace("Deadlock", "• 🔒").replaceAll("\n", "\r\n");
  const utf16 = (content) => Buffer.from(content, "utf16le");
  const utf32 = (content) => Buffer.from(Uint32Array.from(content, (each) => each.codePointAt(0)).buffer);
  const forms = {
    "UTF-8": (content) => Buffer.from(content),
    "UTF-16": utf16,
    "big-endian UTF-16": (content) => utf16(content).swap16(),
    "UTF-32": utf32,
    "big-endian UTF-32": (content) => utf32(content).swap32(),
  };

  test.each([
    ...Object.entries(forms).flatMap(([form, encode]) => [
      [`as ${form}`, encode(text)],
      [`as ${form} with a byte-order mark`, encode(`\uFEFF${text}`)],
    ]),
    ["in a Windows code page", Buffer.from(text.replace("• 🔒", "é"), "latin1")],
    ["with two marks and a Ctrl-Z", Buffer.from(`\uFEFF\uFEFF${text}\x1a`)],
  ])("%s", async (_form, bytes) => {
    expect((await call(["check", "em1", "--schedule", write("saved.json", bytes)])).code).toBe(1);
  });
});
