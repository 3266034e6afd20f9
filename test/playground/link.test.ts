import { expect, test } from "vitest";
import { catalogue } from "../../src/algorithms/catalogue.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { Random } from "../../src/model/random.js";
import { challenges } from "../../src/playground/challenges/index.js";
import { formatLink, parseLink } from "../../src/playground/link.js";
import { offersOf, pickOffer } from "../../src/playground/offers.js";
import { freshScene, MAX_STEPS, withMove } from "../../src/playground/scene.js";
import { loadLock } from "../../src/playground/workers/lock.js";
import { Replay } from "../../src/playground/workers/replay.js";

/** Presses buttons at random. */
async function wander(link) {
  let scene = parseLink(link);
  const replay = new Replay(await loadLock(scene.setup));
  const random = new Random(1);
  for (let press = 0; press < 8; press++) {
    const offers = offersOf(replay.follow(scene.schedule).execution, random.below(scene.setup.threads), true);
    if (offers.length > 0) scene = withMove(scene, random.pick(offers).move);
  }
  return scene;
}

test.each([
  ...catalogue.map(({ name }, index) => `#algorithm=${name}&threads=3&sleeps=1&limit=9&aborts=${index % 2}`),
  ...faults.map(({ id }) => `#fault=${id}`),
  ...challenges.map(({ id }) => `#challenge=${id}`),
  `#repair=${faults[0].id}`,
  "#algorithm=bakery&memory=tso",
])("a run from %s comes back from its link", async (link) => {
  const scene = { ...(await wander(link)), at: 1, finding: { property: "fcfs", loopStart: 0 } };
  expect(parseLink(formatLink(scene))).toEqual(scene);
});

test("a link holds any code, and leaves out the file that the page was given", () => {
  const code = "// ≤ 🔒 + & = #\nexport default {};\n???>>>";
  for (const scene of [freshScene({ code }), freshScene({ ...parseLink("#challenge=fair-room").setup, code })]) {
    expect(formatLink(scene)).toMatch(/&code=[\w-]+$/);
    expect(parseLink(formatLink(scene))).toEqual(scene);
  }
  const short = formatLink(freshScene({ code }), code);
  expect(short).toMatch(/&code=$/);
  expect(parseLink(short, () => code).setup.code).toBe(code);
});

test("a repair opens with the reader's draft, unless the link has steps of the original", () => {
  expect(parseLink("#challenge=fair-room", () => "draft").setup.code).toBe("draft");
  expect(parseLink("#challenge=fair-room&steps=0", () => "draft").setup.code).toContain("packed room");
});

test("a waiter at the default lock is offered every choice, and a link holds each", async () => {
  const { setup } = parseLink("#algorithm=lease");
  const { execution } = new Replay(await loadLock(setup));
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
  ["#memory=arm", "memory must be sc or tso"],
  ["#challenge=none", 'no challenge called "none"'],
  ["#challenge=fair-room&threads=1", "challenge and threads cannot be used together"],
  ["#challenge=room&code=YQ", "challenge and code cannot be used together"],
  ["#code=YQ&algorithm=bakery", "code and algorithm cannot be used together"],
  ["#code=Y", "Its code is damaged"],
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
  expect(formatLink(withMove(scene, { thread: 1, session: 1 }))).toBe("#algorithm=bakery&threads=2&steps=0.1s1");
});

test("Play picks in proportion to the odds", () => {
  const offers = [{ odds: 3 }, { odds: 1 }];
  expect([0, 0.74, 0.76].map((fraction) => offers.indexOf(pickOffer(offers, fraction)))).toEqual([0, 0, 1]);
});
