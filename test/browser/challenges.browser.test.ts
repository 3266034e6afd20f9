import { expect, test } from "vitest";
import { isRepair } from "../../src/playground/challenges/challenge.js";
import { challenges } from "../../src/playground/challenges/index.js";
import { startPlayground } from "../playground/serve.js";
import { useChromium } from "./chromium.js";
import { button, card, editor, follow, panel, position, press, settled, textOf, write } from "./page.js";

const open = useChromium();
const address = await startPlayground();
const solved = (page) => page.getByText("Solved.");

test("a student wins every challenge in turn, but not with a wrong answer", { timeout: 300_000 }, async () => {
  const page = await open(address);
  await textOf(page.locator(".task")).toBe("Get both threads inside.");
  for (const [index, challenge] of challenges.entries()) {
    await textOf(page.locator(".challenge h2")).toBe(`${index + 1}. ${challenge.title}`);
    await settled(page);
    if (isRepair(challenge)) {
      await button(page, "Check my repair").click();
      await textOf(panel(page, "Be the scheduler")).toContain("This schedule breaks");
      expect(await solved(page).count()).toBe(0);
      await write(page, challenge.solution);
      await button(page, "Check my repair").click();
    } else {
      const threads = challenge.solution.split(".").map((move) => move[0]);
      await press(page, threads.slice(0, -1));
      expect(await solved(page).count()).toBe(0);
      await button(card(page, threads.at(-1)), "Step").click();
    }
    await solved(page).waitFor();
    await textOf(panel(page, "Challenges")).toContain(`${index + 1} of ${challenges.length} solved`);
    await page.locator(".onward").click();
  }
  await page.getByRole("heading", { name: "Write your own" }).waitFor();

  // The ticks and the repairs are there at the next visit.
  await follow(page, "#challenge=repair-look-then-take");
  await page.reload();
  await textOf(panel(page, "Challenges")).toContain(`${challenges.length} of ${challenges.length} solved`);
  await textOf(editor(page)).toContain("compareAndSwap");
  await button(page, "Start again").click();
  await textOf(editor(page)).toContain("look, then take");
});

test("the hint and the solution wait to be asked for, and the solution earns no tick", async () => {
  const page = await open(new URL("#challenge=store-buffer", address));
  const hint = page.getByText("Must you flush at all?");
  await press(page, "0");
  expect(await page.locator(".challenge").innerText()).not.toContain("Must you flush");
  await page.getByText("Hint", { exact: true }).click();
  await hint.waitFor();

  await textOf(card(page, 0)).toMatch(/Store buffer:\s+wants\[0\] = 1/);
  await button(card(page, 0), "Flush").click();
  await textOf(card(page, 0)).toMatch(/Store buffer:\s+empty/);
  await textOf(page.locator(".cell.current")).toMatch(/wants\[0\]\s+1/);

  await button(page, "Show the solution").click();
  await position(page).toBe("step 0 of 6");
  await button(page, "Play").click();
  await solved(page).waitFor();
  await textOf(panel(page, "Challenges")).toContain("0 of");
});
