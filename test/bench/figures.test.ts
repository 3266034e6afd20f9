import { expect, test } from "vitest";
import { CONTROL_BYTES } from "../../bench/harness/messages.js";
import { Observer } from "../../bench/harness/observer.js";
import { scoreOf } from "../../bench/harness/result.js";
import { drawSessions, workload } from "../../bench/harness/workload.js";
import { planOf, ratio } from "../../bench/targets/figure.js";
import { rowsFor } from "../../bench/targets/rows.js";
import { judge } from "../../bench/targets/verdicts.js";

const entry = (name) => ({ spec: { name }, load: workload({ threads: 2, sessions: 2 }) });
const run = (...passages) => ({ passages, seconds: 0.5, cpuSeconds: 1 });
const scored = (name, runs, timed = []) => ({
  ...entry(name),
  status: "scored",
  score: scoreOf(entry(name), runs, timed),
});

test("a score that can be worked out by hand", () => {
  const timed = [{ ...run(30, 30), sessionChanges: 12, waitNs: { p50: 1, p99: 2, max: 3 } }];
  expect(scored("a", [run(10, 30), run(50, 50), run(0, 60)], timed).score).toMatchObject({
    throughput: { median: 120, low: 80, high: 200 },
    slowestShare: { median: 0.5, low: 0, high: 1 },
    busyCores: 2,
    cpuNsPerPassage: 15e6,
    holdersPerChange: 5,
  });
});

const target = (atLeast) => ratio("", entry("a"), entry("b"), atLeast);

test("a target is met, missed or not measured, and a figure with none is shown", () => {
  const ours = scored("a", [run(30), run(10), run(20)]);
  const theirs = scored("b", [run(10), run(10), run(5)]);
  expect(judge(target(2), [ours, theirs])).toMatchObject({ outcome: "met", measured: { median: 2, low: 1, high: 4 } });
  expect(judge(target(2.01), [ours, theirs]).outcome).toBe("missed");
  expect(judge(target(), [ours, theirs]).outcome).toBe("shown");
  const absent = { ...entry("b"), status: "skipped", reason: "not here" };
  expect(judge(target(0), [ours, absent])).toMatchObject({ outcome: "not measured", reason: "b: not here" });
  expect(judge(target(1), [scored("a", [run(1)]), scored("b", [run(0)])]).outcome).toBe("not measured");
});

test("a fast lock misses its target if its slowest thread gets under a quarter of an equal share", () => {
  const verdictOn = (...passages) => judge(target(1), [scored("a", [run(...passages)]), scored("b", [run(1, 1)])]);
  expect(verdictOn(10, 70)).toMatchObject({ outcome: "met", share: 0.25 });
  expect(verdictOn(9, 71).outcome).toBe("missed");
});

/** Judges the first figure of a real row, as if its entries had made these runs. */
function judgeRow(name, cores, ...runsOfEach) {
  const [figure] = rowsFor(cores).find((row) => row.name === name).figures;
  const scoreEach = (each, index) => ({ ...each, score: scoreOf(each, runsOfEach[index], runsOfEach[index]) });
  return judge(figure, figure.entries.map(scoreEach));
}

test("waits are judged in turns of a millisecond", () => {
  const waiting = (p99) => judgeRow("latency", 2, [{ ...run(1), waitNs: { p50: 1, p99, max: p99 } }]).outcome;
  expect([9e6, 11e6].map(waiting)).toEqual(["met", "missed"]);
});

test("sharing is judged against one thread's rate times the cores that the threads can use", () => {
  const onCores = (cores) => judgeRow("shared-8", cores, [run(...Array(8).fill(25))], [run(100)]).measured.median;
  expect([2, 4, 64].map(onCores)).toEqual([1, 0.5, 0.25]);
});

test("entries that are compared, however indirectly, take turns in one heat", () => {
  const compare = (pair) => ratio("", entry(pair[0]), entry(pair[1]));
  const { heats } = planOf(["ab", "cd", "ef", "db"].map(compare));
  expect(heats.map((heat) => [...new Set(heat.map(({ spec }) => spec.name))].sort().join(""))).toEqual(["ef", "abcd"]);
});

/** Returns a function that has callers inside one lock together, and counts their conflicts. */
function observing(kind, permits) {
  const control = new Int32Array(new SharedArrayBuffer(CONTROL_BYTES));
  return function together(session, ...others) {
    if (session === undefined) return 0;
    const observer = new Observer(kind, control, permits);
    let conflicts = 0;
    const inside = () => {
      conflicts = together(...others);
    };
    const steps = observer.around({ inside, idle() {} });
    steps.asking(session);
    steps.inside();
    return conflicts + observer.conflicts;
  };
}

test.each([
  ["group", 2, 2, 0],
  ["group", 1, 2, 1],
  ["group", "tenant-1", "tenant-2", 1],
  ["mutex", 1, 1, 1],
  ["keyed", 1, 1, 1],
  ["keyed", "tenant-1", "tenant-1024", 0],
  ["read-write", 1, 1, 0],
  ["read-write", 1, 2, 1],
  ["read-write", 2, 2, 1],
])("in a %s lock, sessions %s and %s together make %i conflicts", (kind, first, second, conflicts) => {
  const together = observing(kind);
  expect([together(first), together(second)]).toEqual([0, 0]);
  expect(together(first, second)).toBe(conflicts);
});

test("a semaphore has a conflict once its holders outnumber its permits", () => {
  const together = observing("mutex", 2);
  expect([together(1, 2), together(1, 2, 1)]).toEqual([0, 1]);
});

test("sessions are fixed, cycled, or drawn from a seed with the skew asked for", () => {
  const draw = (changes, thread, seed = 0) => drawSessions(workload({ sessions: 3, ...changes }), thread, seed);
  const shareOfFirst = (sessions) => sessions.filter((session) => session === 1).length / sessions.length;
  expect(new Set(draw({}, 4))).toEqual(new Set([2]));
  expect(draw({ choice: "cycle" }, 0).slice(0, 4)).toEqual([1, 2, 3, 1]);
  expect(draw({ choice: "random" }, 0)).toEqual(draw({ choice: "random" }, 0));
  expect(draw({ choice: "random" }, 0)).not.toEqual(draw({ choice: "random" }, 1));
  expect(new Set(draw({ choice: "random" }, 0))).toEqual(new Set([1, 2, 3]));
  expect(shareOfFirst(draw({ choice: "random" }, 0))).toBeCloseTo(1 / 3, 1);
  expect(shareOfFirst(draw({ choice: "random", skew: 2 }, 0))).toBeCloseTo(36 / 49, 1);
  expect(shareOfFirst(draw({ choice: "random", sessions: 2, writes: 10 }, 0))).toBeCloseTo(0.9, 1);
});
