import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/algorithms/catalogue.js";
import { commands } from "../../src/cli/commands.js";
import { Terminal } from "../../src/cli/terminal.js";
import { call, cli, PETERSON, scratchFiles } from "./command.js";

const write = scratchFiles();
const widest = (text: string) => Math.max(...text.split("\n").map((line) => line.length));

describe("usage", () => {
  test.each(commands.map(({ name, flags }) => [name, flags]))("%s --help names every flag", async (name, flags) => {
    const { code, out } = await call([name, "--help"]);
    expect(code).toBe(0);
    for (const flag of Object.keys(flags)) expect(out).toContain(`--${flag} `);
    expect(widest(out)).toBeLessThanOrEqual(80);
  });

  test.each([
    ["", /Name a command[\s\S]*check/],
    ["verify", /Unknown command "verify"/],
    ["check", /needs an algorithm or a file/],
    ["check em3", /Unknown algorithm "em3".*em2/],
    ["check missing.js", /no file missing\.js/],
    ["check em2 em1", /Unexpected argument "em1"/],
    ["check em2 --thread 2", /Unknown flag --thread\./],
    ["check em2 --threads --json", /--threads needs a value/],
    ["check em2 --threads 2x", /--threads must be a whole number of at least 1, not "2x"/],
    ["check em2 --aborts --no-aborts", /cannot be used together/],
    ["check dh-two-session --sessions 3", /sessions must be an integer from 1 to 2/],
    ["check one-bit --as-printed", /no known fault in print/],
    ["check em2 --fault x", /It has: em2-two-holders/],
    ["rmr em2 --threads 2,0", /--threads must be/],
    ["check em2 --memory arm", /--memory must be sc or tso/],
    ["check em2 --buffer 2", /--buffer needs --memory tso/],
    ["rmr em2 --max-states 5", /--max-states needs --worst/],
    ["rmr em2 --model numa", /--model must be dsm or cc/],
    ["trace em2 --schedule package.json", /neither a list of moves nor a failed check/],
  ])("%j exits 2 and says why", async (args, message) => {
    expect(await call(args)).toEqual({ code: 2, out: "", err: expect.stringMatching(message) });
  });
});

test("list shows the catalogue", async () => {
  const { out } = await call("list");
  for (const { name, kind } of catalogue) expect(out).toMatch(new RegExp(`^${name}\\*? +${kind} `, "m"));
  const entries = JSON.parse((await cli("list --json")).out);
  expect(entries).toMatchObject(catalogue.map(({ name, source, guarantees }) => ({ name, source, guarantees })));
});

describe("check", () => {
  test("prints its bounds and state count, and exits 0 for a sound lock", async () => {
    const { code, out, err } = await cli("check em1");
    expect([code, err]).toEqual([0, ""]);
    expect(out).toMatch(
      /^em1: 2 threads, unlimited passages, no aborts\n[\d,]+ states.*\nPASS within these bounds: exclusion/,
    );
  });

  test("exits 1 with a schedule, which replays from its JSON", async () => {
    const { code, out } = await call("check em1 --threads 2 --as-printed --json");
    expect([code, JSON.parse(out)]).toMatchObject([
      1,
      { fault: "em1-deadlock", failure: { property: "deadlock-freedom" } },
    ]);
    const file = write("deadlock.json", out);
    expect(await call(["check", "em1", "--schedule", file])).toMatchObject({
      code: 1,
      out: expect.stringContaining("FAIL deadlock"),
    });
    expect((await call(["trace", "em1", "--schedule", file])).out).toMatch(/replayed[\s\S]*permitted\[1\]/);
  });

  test("shows starvation as a prefix and a loop, with the names of cells", async () => {
    const { code, out } = await call("check one-bit --no-aborts --properties starvation-freedom");
    expect(code).toBe(1);
    expect(out).toMatch(/competing\[\d\][\s\S]*repeat for ever[\s\S]*ENTERS[\s\S]*FAIL starvation-freedom/);
  });

  test("replays a fault that no search reaches, and moves on to a fault that fits the bounds", async () => {
    expect(await call("check tree-skip --as-printed")).toMatchObject({
      code: 1,
      out: expect.stringContaining("FAIL exclusion"),
    });
    expect(JSON.parse((await call("check em2 --as-printed --threads 2 --json")).out).fault).toBe("em2-deadlock");
  });

  test.each(["--max-states 100", "--max-seconds 0", "--random 2"])("%s is incomplete, and exits 3", async (flag) => {
    const { code, out } = await call(`check bakery --threads 4 ${flag}`);
    expect(code).toBe(3);
    expect(out).toContain("incomplete");
    expect(out).not.toContain("PASS");
  });
});

test("rmr gives one result for each number of threads", async () => {
  const { code, out } = await call("rmr yang-anderson --threads 2,8 --model dsm --load alone --passages 20 --json");
  expect(code).toBe(0);
  expect(JSON.parse(out)).toMatchObject([
    { threads: 2, mean: 5, max: 5, unbounded: false },
    { threads: 8, mean: 15, max: 15, unbounded: false },
  ]);
  expect((await cli(`rmr ${PETERSON} --timed --critical 10 --passages 20`)).out).toMatch(/hand-over\n.* unbounded\n/);
});

test("rmr --bandwidth slows a timed run", async () => {
  const time = async (flag) =>
    JSON.parse((await call(`rmr yang-anderson --threads 8 --passages 20 --json ${flag}`)).out)[0].time;
  expect(await time("--bandwidth 1")).toBeGreaterThan(await time("--timed"));
});

describe("rmr --worst", () => {
  test("adds the worst case to each row, with and without aborts", async () => {
    const { code, out } = await call("rmr bakery --threads 1,2 --model cc --passages 5 --worst --json");
    const rows = JSON.parse(out);
    expect([code, rows.map(({ worst }) => typeof worst)]).toEqual([0, ["number", "number"]]);
    for (const { max, worst, searches } of rows) {
      expect(worst).toBeGreaterThanOrEqual(max);
      expect(searches.map(({ bounds }) => bounds.aborts)).toEqual([false, true]);
    }
  });

  test("shows the loop that makes it unbounded", async () => {
    const { code, out } = await call("rmr one-bit --passages 5 --worst");
    expect(code).toBe(0);
    expect(out).toMatch(/worst with aborts\n.* unbounded +unbounded\n[\s\S]*repeat for ever:\n.*R read competing/);
  });

  test("gives no number for a search that was cut short", async () => {
    const { code, out } = await call(
      "rmr yang-anderson --passages 5 --worst --passages-each 2 --max-states 100 --json",
    );
    expect([code, JSON.parse(out)]).toMatchObject([3, [{ worst: "incomplete", worstWithAborts: "incomplete" }]]);
  });
});

test("--memory tso shows the buffer, and is saved with the schedule", async () => {
  const file = write("tso.json", (await call("check bakery --memory tso --properties exclusion --json")).out);
  const { code, out } = await call(["trace", "bakery", "--schedule", file], 120);
  expect(code).toBe(1);
  expect(out).toMatch(/tso with buffers of 8[\s\S]*to buffer[\s\S]*buffer: \S+=\S+, [\s\S]*FAIL exclusion/);
});

describe("trace", () => {
  test("folds a spin into one row, unless told not to", async () => {
    const args = [
      "trace",
      "one-bit",
      "--schedule",
      write("spin.json", JSON.stringify([1, 1, ...Array(30).fill(0), 1])),
    ];
    expect((await call(args)).out).toMatch(/\n +5 . spins 28 more times, 28 R .*\n +33 /);
    expect((await call([...args, "--no-fold"])).out.match(/read competing\[1\]/g)).toHaveLength(29);
  });

  test("shows each thread's accesses and what they mean, the same for the same seed", async () => {
    const run = "trace yang-anderson --threads 3 --passages 3 --seed";
    const { code, out } = await call(`${run} 2`, 120);
    expect(code).toBe(0);
    for (const text of ["thread 0", "thread 2", "R write", "L read", "falls asleep", "woken by", "ENTERS", " # "]) {
      expect(out).toContain(text);
    }
    expect((await call(`${run} 2`, 120)).out).toBe(out);
    expect((await call(`${run} 3`, 120)).out.replace("seed 3", "seed 2")).not.toBe(out);
  });

  test.each([3, 9])("fits %i threads into 80 columns", async (threads) => {
    const { out } = await call(`trace em2 --threads ${threads}`);
    expect(out).toContain("passes doorway");
    expect(widest(out)).toBeLessThanOrEqual(80);
  });

  test("shows a fault in print, in colour unless NO_COLOR is set", async () => {
    const coloured = await cli("trace em1 --as-printed", { FORCE_COLOR: "1" });
    const plain = await cli("trace em1 --as-printed", { FORCE_COLOR: "1", NO_COLOR: "1" });
    expect(coloured).toMatchObject({ code: 1, out: expect.stringContaining("\x1b[31mFAIL") });
    expect(plain.out).not.toContain("\x1b");
  });
});

test("progress shows on a terminal only, and is wiped before the result", async () => {
  const written = [[], []];
  const terminals = [true, false].map(
    (showsProgress, index) =>
      new Terminal({ columns: 80, colour: false, showsProgress }, (...call) => written[index].push(call)),
  );
  await new Promise((resolve) => setTimeout(resolve, 250));
  for (const terminal of terminals) {
    terminal.progress(() => "busy");
    terminal.say("done");
  }
  expect(written[0]).toEqual([
    ["stderr", "\r\x1b[Kbusy"],
    ["stderr", "\r\x1b[K"],
    ["stdout", "done\n"],
  ]);
  expect(written[1]).toEqual([["stdout", "done\n"]]);
});
