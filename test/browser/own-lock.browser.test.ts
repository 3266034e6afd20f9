import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lookThenTake, spinLock, ticketLock, twoFlags } from "../../src/playground/challenges/locks.js";
import { scratchFolder, startPlayground } from "../playground/serve.js";
import { useChromium } from "./chromium.js";
import { button, editor, markedLine, panel, position, press, settled, textOf, verdictOf, write } from "./page.js";

const open = useChromium();
const file = join(scratchFolder(), "my-lock.js");
writeFileSync(file, lookThenTake);
const address = await startPlayground(file);
const trouble = (page) => textOf(page.locator(".trouble"));
const taking = (line) => lookThenTake.replace(/memory\.store\(taken, 1\).*/, line);

test("a file opens in the editor, to be stepped, checked, repaired, counted, raced and saved", async () => {
  const page = await open(address);
  await page.getByRole("heading", { name: "my-lock.js" }).waitFor();
  await press(page, "1");
  await expect
    .poll(async () => [(await markedLine(page, 0)).number, (await markedLine(page, 1)).number])
    .toEqual([8, 9]);
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("in the critical section together");

  await write(page, spinLock);
  await position(page).toBe("step 0 of 0");
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("No bug");
  await button(page, "Count references").click();
  await textOf(page.getByRole("row", { name: "Alone" })).toMatch(/\s2\s+2$/);
  await button(page, "Run for real").click();
  await textOf(page.getByRole("row", { name: "spin lock" })).toMatch(/\s[1-9][\d,]*\s+0$/);

  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
  expect([download.suggestedFilename(), readFileSync(await download.path(), "utf8")]).toEqual(["my-lock.js", spinLock]);

  // The reader wrote this code, so it needs no agreeing to.
  await page.reload();
  await press(page, "0");
  await textOf(page.locator(".step.current")).toContain("cas taken 0 -> 1");
});

test("reloading shows an edit to the file, and keys typed in the editor step nobody", async () => {
  const page = await open(address);
  await page.waitForURL(/code=$/);
  writeFileSync(file, twoFlags);
  await page.reload();
  await textOf(editor(page)).toContain("two flags");
  await editor(page).press("ControlOrMeta+End");
  await page.keyboard.type("// 01p");
  await settled(page);
  await textOf(editor(page)).toContain("// 01p");
  await position(page).toBe("step 0 of 0");
});

test("real threads show a lock that keeps nobody out, and one that lets nobody in", async () => {
  const page = await open(address);
  await write(page, spinLock.replace(/memory\.repeat.*/, "memory.load(taken);"));
  await button(page, "Run for real").click();
  await textOf(page.getByRole("row", { name: "spin lock" })).toMatch(/\s[1-9][\d,]*$/);
  await write(page, taking("memory.until(() => memory.load(taken) === 2);"));
  await button(page, "Run for real").click();
  await textOf(panel(page, "Use real threads")).toContain("2 threads never finished");
});

test("a search of a counter that grows for ever ends, and names the cell", async () => {
  const page = await open(address);
  await write(page, ticketLock.replace(/if \(following === 0\).*/, ""));
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("The cell next keeps growing");
});

test("errors point to their line, and an endless loop does not freeze the page", async () => {
  const page = await open(address);
  await write(page, taking("memory.store(taken 1);"));
  await trouble(page).toContain("Line 9: Unexpected token");
  for (const [line, message] of [
    ["memory.store(takn, 1);", /Line 9: .*takn is not defined/s],
    ["while (true);", /Line 9: This loop went round/],
  ]) {
    await write(page, taking(line));
    await trouble(page).toMatch(message);
    expect(await page.locator(".is-wrong").innerText()).toContain(line);
  }

  // No loop statement is to blame here, so only the clock can stop it.
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(`/^(a+)+$/.test("${"a".repeat(60)}!" + Math.random());\n${spinLock}`);
  await page.getByText("What the words mean").click();
  await page.getByText("One 32-bit word").waitFor();
  await trouble(page).toContain("did not answer");
  await write(page, spinLock);
  await press(page, "0");
  await position(page).toBe("step 1 of 1");
});
