import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../../src/algorithms/catalogue.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { PROPERTY_WORDS } from "../../src/playground/wording.js";
import { startPlayground } from "../playground/serve.js";
import { root } from "../support/process.js";
import { useChromium } from "./chromium.js";
import {
  activities,
  button,
  card,
  follow,
  markedLine,
  panel,
  position,
  press,
  settled,
  textOf,
  verdictOf,
} from "./page.js";

const openUrl = useChromium();
const address = await startPlayground();

async function open(hash = "", options = {}) {
  const page = await openUrl(new URL(hash, address), options);
  await settled(page);
  return page;
}

async function stepUntil(page, thread, activity) {
  for (let steps = 0; (await activities(page))[thread] !== activity; steps++) {
    expect(steps).toBeLessThan(60);
    await press(page, `${thread}`);
  }
}

test("a step shows in memory and the timeline, its cost only when asked for, and Back undoes it", async () => {
  const page = await open("#algorithm=one-bit");
  await page.getByLabel("Algorithm").selectOption("bakery");
  await page.getByLabel("Threads").and(page.locator("select")).selectOption({ label: "3" });
  await button(card(page, 1), "Step").click();
  await textOf(page.locator(".home").nth(1)).toMatch(/T1\s+choosing\[1\]\s+1\s+written/);
  await button(card(page, 1), "Step").click();
  await textOf(page.locator(".step.current")).toContain("read ticket[0] = 0");
  expect(await page.locator(".lane.thread-1 button").allInnerTexts()).toEqual(["W", "R"]);

  expect(await page.locator("body").innerText()).not.toMatch(/DSM|\bCC\b/);
  await page.getByLabel("Show costs").check();
  await textOf(card(page, 1)).toMatch(/DSM 1\s+CC 2/);
  await textOf(page.locator(".step.current")).toContain("DSM CC");

  await button(page, "← Back").click();
  await button(page, "← Back").click();
  await position(page).toBe("step 0 of 2");
  await textOf(page.locator(".home").nth(1)).toMatch(/choosing\[1\]\s+0/);
  expect(await activities(page)).toEqual(["idle", "idle", "idle"]);
});

test("repeated spins fold into one row", async () => {
  const page = await open(`#algorithm=one-bit&steps=0.0${".1".repeat(33)}`);
  await textOf(page.locator(".step.current")).toMatch(/spins 29 more times/);
  expect(await page.locator(".step").count()).toBe(7);
});

test("the default lock sleeps, and its sleeper can time out, end its turn and give up", async () => {
  const page = await open("#algorithm=lease");
  await stepUntil(page, 0, "inside");
  await stepUntil(page, 1, "asleep");
  await button(card(page, 1), "Time out").waitFor();
  for (let steps = 0; (await button(card(page, 1), "End turn").count()) === 0; steps++) {
    expect(steps).toBeLessThan(60);
    await press(page, "1");
  }
  await button(card(page, 1), "End turn").click();
  await textOf(page.locator(".step.current")).toContain("turn is over");
  await stepUntil(page, 1, "asleep");
  await button(card(page, 1), "Give up").click();
  await stepUntil(page, 1, "idle");
  expect(await activities(page)).toEqual(["inside", "idle"]);
});

test("every algorithm's marked line is the line of its real file that makes the next access", async () => {
  const page = await open("#algorithm=lease");
  const CALLS = {
    read: "load",
    write: "store",
    swap: "exchange",
    cas: "compareAndSwap",
    add: "fetchAdd",
    set: "fetchOr",
    clear: "fetchAnd",
  };
  const files = new Set();
  for (const { name } of catalogue) {
    await follow(page, `#algorithm=${name}`);
    for (const thread of "010011") {
      await press(page, thread);
      await expect.poll(async () => (await markedLine(page, thread)).code, { timeout: 30_000 }).toBeDefined();
      const { number, code } = await markedLine(page, thread);
      const file = await page.locator('.tabs [aria-pressed="true"]').getAttribute("title");
      const next = await page.locator(".next").nth(Number(thread)).innerText();
      expect(code).toBe(readFileSync(new URL(file, root), "utf8").split("\n")[number - 1]);
      expect(code, `${name}, ${next}`).toContain(`.${CALLS[next.split(" ")[1]] ?? ""}`);
      files.add(file);
    }
  }
  expect(files.size).toBeGreaterThanOrEqual(20);
});

test("Play runs until it is paused, and the address brings the same state back", async () => {
  const page = await open("#algorithm=dh-fair&threads=3");
  await page.getByLabel("Speed").selectOption({ label: "fast" });
  await button(page, "Play").click();
  await position(page).toMatch(/step \d\d/);
  await button(page, "Pause").click();
  await press(page, ["ArrowLeft", "ArrowLeft"]);
  const [at] = /\d+/.exec(await page.locator(".position").innerText());
  await page.waitForURL(new RegExp(`at=${at}&`));

  const copy = await open(new URL(page.url()).hash);
  for (const part of [".threads", ".homes", ".position", ".step.current"]) {
    expect(await copy.locator(part).innerText()).toBe(await page.locator(part).innerText());
  }
});

test("a malformed link gets a message in plain text, and the page still works", async () => {
  const page = await open("#algorithm=<b>bold</b>");
  await textOf(page.locator(".problem")).toContain('There is no algorithm called "<b>bold</b>".');
  await press(page, "0");
  await position(page).toBe("step 1 of 1");
  expect(await page.locator(".problem").count()).toBe(0);
  await page.goto(new URL("#steps=0.zz", address).href);
  await textOf(page.locator(".problem")).toContain('Step 2, "zz", is not a move.');
});

test("a link that no longer fits keeps its settings and says from which step", async () => {
  const page = await open("#algorithm=bakery&threads=3&steps=0s1.1s1.1t.0");
  await textOf(page.locator(".problem")).toContain("From step 3 of 4, this link no longer fits bakery.");
  await position(page).toBe("step 2 of 2");
  expect(await activities(page)).toEqual(["entering", "entering", "idle"]);
});

test("Find a bug passes a sound lock, and loads the loop that starves a thread", async () => {
  const page = await open("#algorithm=one-bit&aborts=0");
  await button(page, "Find a bug").click();
  await verdictOf(page).toMatch(/No bug in any of the [\d,]+ states of 2 threads/);
  await page.getByLabel("Property").selectOption({ label: "starvation freedom (lacks)" });
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("Thread 1 never enters");
  await textOf(panel(page, "Be the scheduler")).toContain("can repeat for ever");

  const end = await page.locator(".position").innerText();
  await button(page, "Forward →").click();
  await position(page).not.toBe(end);

  await page.getByLabel("Waiters may give up").check();
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("Thread 0 never enters");
});

test("the page can be used during a long search, which Stop ends", async () => {
  const page = await open("#threads=8");
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("Searching");
  await press(page, "7");
  await position(page).toBe("step 1 of 1");
  // The other takes the steps.
  expect(page.workers()).toHaveLength(2);
  await button(page, "Stop").click();
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(1);
});

test("each fault in print fails at one click, shows its diff, and its repair holds at the next", {
  timeout: 300_000,
}, async () => {
  const page = await open("#fault=em2-deadlock");
  for (const { algorithm, title, violates } of faults) {
    await page.getByLabel("Published listings").selectOption({ label: `${algorithm}: ${title}` });
    await verdictOf(page).toContain("Found a bug");
    await textOf(panel(page, "Be the scheduler")).toContain(`This schedule breaks ${PROPERTY_WORDS[violates].name}.`);
    if (violates === "exclusion") {
      expect((await activities(page)).filter((activity) => activity === "inside")).toHaveLength(2);
    }
    await page.locator(".hunk .repaired").first().waitFor();
    await button(page, "Repaired").click();
    await verdictOf(page).toMatch(/No bug|No harm/);
  }
  await follow(page, "#fault=joung-skips-the-turn");
  await textOf(page.locator(".hunk .printed")).toContain("session <= from");
  await textOf(page.locator(".hunk .repaired")).toContain("session < from");
});

test.each(["lease", "dh-tournament", "em2"])(
  "Run for real sees conflicts without %s, and none with it",
  async (name) => {
    const page = await open(`#algorithm=${name}&threads=3`);
    await button(page, "Run for real").click();
    const row = (lock) => textOf(page.getByRole("row", { name: lock }));
    await row(name).toMatch(/\s[1-9][\d,]*\s+0$/);
    await row("no lock").toMatch(/\s[1-9][\d,]*\s+[1-9][\d,]*$/);
  },
);

test("Tab reaches a thread's buttons, and the focus stays with the thread as they change", async () => {
  const page = await open("#algorithm=lease");
  const focused = () => page.evaluate(() => document.activeElement.textContent);
  for (let tabs = 0; (await focused()) !== "Session 2"; tabs++) {
    expect(tabs).toBeLessThan(40);
    await press(page, ["Tab"]);
  }
  for (const key of ["Enter", "Enter", "Space"]) await press(page, [key]);
  await position(page).toBe("step 3 of 3");
  await textOf(card(page, 0)).toContain("session 2");
});

/** Whether each element is wholly on the screen, with nothing over it. */
const inSight = (page, selector) =>
  page.locator(selector).evaluateAll((elements) =>
    elements.map((element) => {
      const { top, bottom, left } = element.getBoundingClientRect();
      return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 12, y)));
    }),
  );

test("at 1366 by 768 the controls and 15 lines of source show together", async () => {
  const page = await open("", { viewport: { width: 1366, height: 768 } });
  for (const link of [
    "#challenge=fair-room",
    "#challenge=fast-track",
    "#code=",
    "#threads=8&steps=0.1",
    ...faults.map(({ id }) => `#fault=${id}`),
  ]) {
    await follow(page, link);
    if (link.startsWith("#fault")) await page.locator(".hunk").first().waitFor();
    await expect
      .poll(async () => (await inSight(page, ".cm-line")).filter(Boolean).length, { timeout: 30_000, message: link })
      .toBeGreaterThanOrEqual(15);
    expect(await inSight(page, ".moves button, .transport button"), link).not.toContain(false);
  }
});

test("on a phone the current line stays beside the step buttons, in either colour scheme", async () => {
  const page = await open("", { viewport: { width: 360, height: 640 } });
  for (const link of [
    "#challenge=store-buffer",
    "#challenge=fast-track",
    "#fault=em2-two-holders",
    "#algorithm=fast-tree-skip&threads=8",
  ]) {
    await follow(page, link);
    for (let step = 0; step < 4; step++) {
      await button(card(page, 0), "Step").click();
      await settled(page);
      const line = async () => inSight(page, `[data-line="${(await markedLine(page, 0)).number}"]`);
      await expect.poll(line, { timeout: 30_000, message: link }).toEqual([true]);
      expect(await inSight(page, ".thread-0 .moves button, .transport button"), link).not.toContain(false);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  }
  const brightness = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    return Number(/\d+/.exec(await page.evaluate(() => getComputedStyle(document.body).backgroundColor))[0]);
  };
  expect(await brightness("light")).toBeGreaterThan(200);
  expect(await brightness("dark")).toBeLessThan(50);
});
