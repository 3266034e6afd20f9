import fc from "fast-check";
import { expect, test } from "vitest";
import { catalogue } from "../../dist/internal.js";
import { check } from "../../dist/model.js";
import { Random } from "../../src/model/random.js";
import { Instance } from "../../src/model/run/instance.js";
import { Budget } from "../../src/model/search/budget.js";
import { PROPERTIES } from "../../src/model/search/properties.js";
import { Search } from "../../src/model/search/search.js";
import { Stability } from "../../src/model/search/stability.js";
import { StateSpace } from "../../src/model/search/state-space.js";
import { compare, randomLocks } from "./reductions.js";
import { noLock, replay, toy } from "./toys.js";

const lease = catalogue.find(({ name }) => name === "lease");

test("every property gets the same verdict with and without reduction, on random locks", () => {
  const random = new Random(1);
  const seen = new Set();
  fc.assert(
    fc.property(randomLocks, ({ lock, programs }) => {
      const property = PROPERTIES[random.below(PROPERTIES.length)];
      const bounds = {
        threads: programs.length,
        passages: 1,
        crashes: random.below(2),
        memory: random.pick(["sc", "tso"]),
      };
      seen.add(compare(lock, { ...bounds, properties: [property] }).plain.verdict);
    }),
    { seed: 1, numRuns: 12, endOnFailure: true },
  );
  expect(seen).toEqual(new Set(["pass", "fail"]));
});

test("the default lock has far fewer states, and the same verdict", () => {
  const { plain, reduced } = compare(lease, { passages: 1 });
  expect(reduced.reduced).toBe(true);
  expect(reduced.states).toBeLessThan(plain.states / 3);
});

test("a wrong guess is found out, even where no random run shows it", () => {
  // Thread 1 writes `b` only if thread 0 moves between each two of its reads, and thread 0 is caught only by that write.
  const rare = toy((memory, { a, b, c }, { me }) => ({
    enter() {
      if (me === 0) {
        for (let count = 1; count <= 12; count++) memory.store(a, count);
        memory.load(c);
        if (memory.load(b) === 1) throw new Error("seen");
      } else if (memory.fold(() => Array.from({ length: 12 }).every((_, count) => memory.load(a) === count))) {
        memory.store(b, 1);
      }
    },
  }));
  const { plain, reduced } = compare(rare, { passages: 1, properties: [] });
  expect(reduced.failure.message).toMatch(/seen/);
  expect(reduced.failure.schedule).toHaveLength(plain.failure.schedule.length);
});

test("a value that a cell was thought to keep is withdrawn when it changes", () => {
  const stability = new Stability(new Int32Array(1));
  stability.observe(0, 0, 0, 5);
  stability.begin();
  expect([stability.holds(1, 0, 0), stability.holds(1, 0, 5), stability.holds(0, 0, 0)]).toEqual([false, true, true]);
  stability.relyOn(0);
  stability.observe(0, 0, 5, 6);
  expect([stability.isRefuted, stability.holds(1, 0, 5)]).toEqual([true, false]);
});

test.each(["fcfs", "bounded-overtaking", "strong-concurrent-entering"])(
  "the reduced search's own %s schedule replays",
  (property) => {
    const instance = new Instance(lease, { passages: 2, aborts: false });
    const space = new StateSpace(instance, true, undefined);
    const stability = new Stability(instance.initialWords());
    space.onChange = (...change) => stability.observe(...change);
    const budget = new Budget({ maxStates: 100_000 });
    let search: Search;
    do {
      stability.begin();
      search = new Search(space, [property], budget, stability);
      search.run();
    } while (stability.isRefuted);
    expect(search.failure?.property).toBe(property);
    replay(lease, { bounds: instance.bounds, failure: search.failure });
  },
);

test("sessions are renamed only for a lock that allows it, and never under an invariant", () => {
  const group = { ...noLock, kind: "group", symmetricSessions: true };
  const options = { passages: 1, properties: [] };
  // A thread is idle before or after its passage, or inside in each session that it may ask for.
  expect(check(group, options).states).toBe(3 * 4);
  expect(check({ ...group, symmetricSessions: false }, options).states).toBe(4 * 4);
  expect(check(group, { ...options, invariant: (view) => view.session(0) !== 2 }).verdict).toBe("fail");
});
