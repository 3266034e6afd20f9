import { expect, test } from "vitest";
import { catalogue } from "../../src/algorithms/catalogue.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { Random } from "../../src/model/random.js";
import { formatLink, parseLink } from "../../src/playground/link.js";
import { offersOf, pickOffer } from "../../src/playground/offers.js";
import { Replay } from "../../src/playground/replay.js";
import { MAX_STEPS, withMove } from "../../src/playground/scene.js";

/** Presses buttons at random. */
function wander(link) {
  let scene = parseLink(link);
  const replay = new Replay(scene.setup, false);
  const random = new Random(1);
  for (let press = 0; press < 20; press++) {
    const offers = offersOf(replay.follow(scene.schedule).execution, random.below(scene.setup.threads), true);
    if (offers.length > 0) scene = withMove(scene, random.pick(offers).move);
  }
  return scene;
}

test.each([
  ...catalogue.map(({ name }) => `#algorithm=${name}&threads=3&sleeps=1&limit=9`),
  ...faults.map(({ id }) => `#fault=${id}`),
  `#repair=${faults[0].id}`,
])("a run from %s comes back from its link", (link) => {
  const scene = { ...wander(link), at: 1, finding: { property: "fcfs", loopStart: 0 } };
  expect(parseLink(formatLink(scene))).toEqual(scene);
});

test("a waiter at the default lock is offered every choice, and a link holds each", () => {
  const { setup } = parseLink("");
  const { execution } = new Replay(setup, false);
  execution.runUntil({ thread: 0, session: 1 }, "critical");
  const labels = new Set();
  for (let step = 0; step < 40; step++) {
    const offers = offersOf(execution, 1, true);
    for (const { label, move } of offers.filter((offer) => !labels.has(offer.label))) {
      labels.add(label);
      const schedule = [...execution.schedule, move];
      expect(parseLink(formatLink({ setup, schedule, at: 0 })).schedule).toEqual(schedule);
    }
    execution.step(step === 0 ? { thread: 1, session: 2 } : offers[0].move);
  }
  const expected = ["Session 1", "Session 2", "Exclusive", "Step", "Time out", "End turn", "Give up"];
  expect([...labels]).toEqual(expect.arrayContaining(expected));
});

test.each([
  ["#algorithm=no-such-lock", 'no algorithm called "no-such-lock"'],
  ["#fault=none", 'no fault called "none"'],
  [`#algorithm=lease&fault=${faults[0].id}`, "not lease"],
  ["#thread=2", 'no setting called "thread"'],
  ["#%", "no setting"],
  ["#threads=9", "threads must be a whole number from 1 to 8"],
  ["#threads=2.5", "threads must be"],
  ["#algorithm=dh-two-session&sessions=3", "sessions must be a whole number from 1 to 2"],
  ["#steps=0..1", 'Step 2, "", is not a move'],
  ["#steps=0.5", "thread must be an integer from 0 to 1"],
  ["#steps=0s3", "cannot be taken"],
  ["#steps=0&at=2", "at must be a whole number from 0 to 1"],
  ["#steps=0&shows=speed", 'no property called "speed"'],
])("%s is refused", (link, message) => {
  expect(() => parseLink(link)).toThrow(message);
});

test("a run stops at the most steps that a link may hold", () => {
  const link = `#algorithm=bakery&steps=0${".0".repeat(MAX_STEPS - 1)}`;
  expect(withMove(parseLink(link), { thread: 1, session: 1 }).schedule).toHaveLength(MAX_STEPS);
  expect(() => parseLink(`${link}.0`)).toThrow(`the most is ${MAX_STEPS}`);
});

test("after going back, the same move keeps the rest of the schedule and another replaces it", () => {
  const scene = parseLink("#algorithm=bakery&steps=0.0.0&at=1&shows=fcfs");
  expect(withMove(scene, { thread: 0 })).toEqual({ ...scene, at: 2 });
  expect(formatLink(withMove(scene, { thread: 1, session: 1 }))).toBe("#algorithm=bakery&threads=2&steps=0s1.1s1");
});

test("Play picks in proportion to the odds", () => {
  const offers = [{ odds: 3 }, { odds: 1 }];
  expect([0, 0.74, 0.76].map((fraction) => offers.indexOf(pickOffer(offers, fraction)))).toEqual([0, 0, 1]);
});
