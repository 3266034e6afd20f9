import { expect } from "vitest";
import { formatLink } from "../../src/playground/link.js";
import { freshScene } from "../../src/playground/scene.js";

// How the tests find things on the playground's page.

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const card = (page, thread) => page.getByRole("article", { name: `Thread ${thread}` });
export const panel = (page, name) => page.getByRole("region", { name, exact: true });
export const textOf = (locator) => expect.poll(() => locator.innerText(), { timeout: 60_000 });
export const verdictOf = (page) => textOf(panel(page, "Check every schedule").getByRole("status"));
export const position = (page) => textOf(page.locator(".position"));
export const activities = (page) => page.locator(".activity").allInnerTexts();
export const editor = (page) => page.getByRole("textbox", { name: "The lock's code" });
export const linkTo = (code, settings = {}) => formatLink(freshScene({ code, ...settings }));

/** Until the lock has answered everything that it was asked. */
export const settled = (page) => page.locator('.run[aria-busy="false"]').waitFor({ state: "attached" });

export async function press(page, keys) {
  await settled(page);
  for (const key of keys) await page.keyboard.press(key);
  await settled(page);
}

/** Follows a link without loading the page again. */
export async function follow(page, hash) {
  await page.evaluate((hash) => {
    location.hash = hash;
    return new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
  }, hash);
  await settled(page);
}

export async function write(page, code) {
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(code);
  await editor(page).blur();
  await settled(page);
}

/** The line on which a thread's solid badge stands. */
export const markedLine = (page, thread) =>
  page.evaluate((thread) => {
    const top = document
      .querySelector(`.marks .thread-${thread}:not(.hollow)`)
      ?.closest(".cm-gutterElement")
      .getBoundingClientRect().top;
    const line = [...document.querySelectorAll(".cm-line")].find(
      (each) => Math.abs(each.getBoundingClientRect().top - top) < 3,
    );
    return { number: Number(line?.dataset.line), code: line?.textContent };
  }, thread);
