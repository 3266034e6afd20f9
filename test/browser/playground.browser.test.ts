import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../../src/algorithms/catalogue.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { PROPERTY_WORDS } from "../../src/playground/wording.js";
import { startPlayground } from "../playground/serve.js";
import { root } from "../support/process.js";
import { useChromium } from "./chromium.js";

const openUrl = useChromium();
const address = await startPlayground();

async function open(hash = "", options = {}) {
  const page = await openUrl(new URL(hash, address), options);
  await card(page, 0).waitFor();
  return page;
}

const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const card = (page, thread) => page.getByRole("article", { name: `Thread ${thread}` });
const panel = (page, name) => page.getByRole("region", { name, exact: true });
const textOf = (locator) => expect.poll(() => locator.innerText(), { timeout: 60_000 });
const verdictOf = (page) => textOf(panel(page, "Check every schedule").getByRole("status"));
const position = (page) => textOf(page.locator(".position"));
const activities = (page) => page.locator(".activity").allInnerTexts();

async function press(page, keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function stepUntil(page, thread, activity) {
  for (let steps = 0; (await activities(page))[thread] !== activity; steps++) {
    expect(steps).toBeLessThan(60);
    await press(page, `${thread}`);
  }
}

test("a step shows in memory, the timeline and the counts, and Back undoes it", async () => {
  const page = await open();
  await page.getByLabel("Algorithm").selectOption("bakery");
  await page.getByLabel("Threads", { exact: false }).first().selectOption({ label: "3" });
  await button(card(page, 1), "Request").click();
  await textOf(page.locator(".home").nth(1)).toMatch(/T1\s+choosing\[1\]\s+1\s+written/);
  await textOf(card(page, 1)).toMatch(/DSM 0\s+CC 1/);
  await button(card(page, 1), "Step").click();
  await textOf(card(page, 1)).toMatch(/DSM 1\s+CC 2/);
  await textOf(page.locator(".step.current")).toContain("read ticket[0] = 0");
  expect(await page.locator(".lane.thread-1 button").allInnerTexts()).toEqual(["W", "R"]);

  await button(page, "← Back").click();
  await button(page, "← Back").click();
  await position(page).toBe("step 0 of 2");
  await textOf(page.locator(".home").nth(1)).toMatch(/choosing\[1\]\s+0/);
  expect(await activities(page)).toEqual(["idle", "idle", "idle"]);
});

test("the default lock sleeps, and its sleeper can time out, end its turn and give up", async () => {
  const page = await open();
  await stepUntil(page, 0, "critical section");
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
  expect(await activities(page)).toEqual(["critical section", "idle"]);
});

test("every algorithm's marked line is the line of its real file that makes the next access", async () => {
  const page = await open();
  const CALLS = {
    read: "load",
    write: "store",
    cas: "compareAndSwap",
    add: "fetchAdd",
    set: "fetchOr",
    clear: "fetchAnd",
  };
  const files = new Set();
  for (const { name } of catalogue) {
    await page.getByLabel("Algorithm").selectOption(name);
    await page.getByRole("heading", { name: "Source" }).click();
    for (const thread of "0101000011") {
      await press(page, thread);
      const { file, number, code, next } = await page.evaluate((thread) => {
        const isMark = (badge) => badge.textContent === `T${thread}`;
        const line = [...document.querySelectorAll(".line .badge:not(.hollow)")].find(isMark).closest(".line");
        return {
          file: document.querySelector('.tabs [aria-pressed="true"]').title,
          number: line.querySelector(".number").textContent,
          code: line.querySelector("code").textContent,
          next: document.querySelectorAll(".next code")[thread].textContent,
        };
      }, thread);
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
  await textOf(page.getByRole("alert")).toContain('There is no algorithm called "<b>bold</b>".');
  await press(page, "0");
  await position(page).toBe("step 1 of 1");
  expect(await page.getByRole("alert").count()).toBe(0);
  await page.goto(new URL("#steps=0.zz", address).href);
  await textOf(page.getByRole("alert")).toContain('Step 2, "zz", is not a move.');
});

test("Find a bug passes a sound lock, and loads the loop that starves a thread", async () => {
  const page = await open("#algorithm=one-bit");
  await button(page, "Find a bug").click();
  await verdictOf(page).toMatch(/No bug in any of the [\d,]+ states of 2 threads/);
  await page.getByLabel("Property").selectOption({ label: "starvation freedom (lacks)" });
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("never enters");
  await textOf(panel(page, "Be the scheduler")).toContain("can repeat for ever");

  const end = await page.locator(".position").innerText();
  await button(page, "Forward →").click();
  await position(page).not.toBe(end);
});

test("the page can be used during a long search, which Stop ends", async () => {
  const page = await open("#threads=8");
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("Searching");
  await press(page, "7");
  await position(page).toBe("step 1 of 1");
  expect(page.workers()).toHaveLength(1);
  await button(page, "Stop").click();
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
});

test.each(faults)(
  "$id fails at one click, and its repair holds at the next",
  async ({ algorithm, title, violates }) => {
    const page = await open();
    await button(page.getByRole("group", { name: `${algorithm}: ${title}`, exact: true }), "As printed").click();
    await verdictOf(page).toContain("Found one");
    await textOf(panel(page, "Be the scheduler")).toContain(`This schedule breaks ${PROPERTY_WORDS[violates].name}.`);
    if (violates === "exclusion") {
      expect((await activities(page)).filter((activity) => activity === "critical section")).toHaveLength(2);
    }
    await button(panel(page, `${algorithm}: ${title}`), "Repaired").click();
    await verdictOf(page).toMatch(/No bug|No harm/);
  },
);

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
  const page = await open();
  const focused = () => page.evaluate(() => document.activeElement.textContent);
  for (let tabs = 0; (await focused()) !== "Session 2"; tabs++) {
    expect(tabs).toBeLessThan(30);
    await press(page, ["Tab"]);
  }
  await press(page, ["Enter", "Enter", "Space"]);
  await position(page).toBe("step 3 of 3");
  await textOf(card(page, 0)).toContain("session 2");
});

test("follows the colour scheme, and fits a phone", async () => {
  const page = await open("#algorithm=fast-tree-skip&threads=8&steps=0.1.2.3", {
    viewport: { width: 360, height: 740 },
  });
  const brightness = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    return Number(/\d+/.exec(await page.evaluate(() => getComputedStyle(document.body).backgroundColor))[0]);
  };
  expect(await brightness("light")).toBeGreaterThan(200);
  expect(await brightness("dark")).toBeLessThan(50);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
