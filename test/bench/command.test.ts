import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bench, folder } from "./command.js";

function algorithmFile(name, enter) {
  const path = join(folder, `${name}.mjs`);
  writeFileSync(
    path,
    `export default {
      name: "${name}",
      kind: "mutex",
      cells: (declare) => declare.global("taken"),
      protocol: (memory, taken) => ({ enter() { ${enter} }, exit() { memory.store(taken, 0); } }),
    };`,
  );
  return path;
}

test("a target is measured and judged, in the table, JSON and CSV", () => {
  const [json, csv] = ["out.json", "out.csv"].map((name) => join(folder, name));
  const { status, stdout } = bench("--rows", "2x2", "--json", json, "--csv", csv);
  expect(status).toBe(0);
  expect(stdout).toMatch(/2x2 +2 threads, 2 sessions†? +× futex .* ≥ 0\.6 /);

  const { machine, results, verdicts } = JSON.parse(readFileSync(json, "utf8"));
  const [ours, theirs] = results.map(({ score }) => score.throughput.median);
  expect(machine.node).toBe(process.versions.node);
  // On a busy machine a run this short may hold no passage.
  expect(verdicts[0].measured?.median).toBe(theirs > 0 ? ours / theirs : undefined);
  expect(readFileSync(csv, "utf8")).toMatch(/^lock,threads,.*\nGroupMutex,2,2,.*\nfutex,2,1,.*\n$/);
});

test("a lock that does nothing gets no score, even where the workload has no conflict", () => {
  const sound = algorithmFile("sound", "while (memory.compareAndSwap(taken, 0, 1) !== 0) memory.backOff();");
  const names = [algorithmFile("empty", ""), sound, "async-mutex"];
  const { status, stdout } = bench("--algorithms", names.join(), "--threads", "1", "--json", "-");
  const [empty, ours, peer] = JSON.parse(stdout).results;
  expect(status).toBe(1);
  expect(empty).toMatchObject({ status: "failed", reason: expect.stringContaining("broke exclusion") });
  expect(empty.score).toBeUndefined();
  expect(ours.score.throughput.median).toBeGreaterThan(0);
  expect(peer).toMatchObject({ status: "skipped", reason: "it has no blocking call" });
});

test("a file is skipped at the thread counts that it turns down", () => {
  const { status, stdout } = bench("--algorithms", "docs/examples/peterson.js", "--threads", "3");
  expect(stdout).toContain("was skipped: Peterson's lock is for two threads.");
  expect(status).toBe(0);
});

test("the check catches async callers too", () => {
  const { stdout } = bench("--algorithms", "no-lock", "--threads", "1", "--async");
  expect(stdout).toMatch(/no-lock FAILED .* broke exclusion/);
});

test("a file that is no algorithm is refused before anything is measured", () => {
  const path = join(folder, "other.mjs");
  writeFileSync(path, "export const other = 1;");
  expect(bench("--algorithms", `futex,${path}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("no default export"),
  });
});

test("bad usage exits with 2 and a message that is safe to print", () => {
  const { status, stderr } = bench("--node", "no-such\u001b[2Jnode");
  expect(status).toBe(2);
  expect(stderr).toContain('"no-such\\u001b[2Jnode" does not run');
});
