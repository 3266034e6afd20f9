import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findOnPath } from "../support/process.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium() {
  const found = process.env.CHROMIUM_PATH || findOnPath(...NAMES);
  if (found === undefined) throw new Error(`None of ${NAMES.join(", ")} is on the PATH. Set CHROMIUM_PATH.`);
  return found;
}

/** One browser for the file. Each page that it opens fails its test if it logs an error or leaves its server. */
export function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  });
  afterAll(() => browser?.close());

  return async (url, { expectedErrors = undefined, ...options } = {}) => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
    const problems = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("request", (request) => {
      if (![url.origin, "blob:", "data:"].some((start) => request.url().startsWith(start)))
        problems.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(problems.filter((problem) => !expectedErrors?.test(problem))).toEqual([]);
    });
    await page.goto(url.href);
    return page;
  };
}
