import { expect, test } from "vitest";
import { mutants } from "./mutants.js";
import { firstFailure, library, NAMES, runSeed } from "./simulate.js";

const load = await library();

test.each(NAMES)("%s keeps its promises", (name) => expect(firstFailure(load, name, 12)).toBeUndefined());

test("a failure names its seed", async () => {
  const [, name, pattern, edit] = mutants.find(([title]) => title.includes("erases"));
  expect(firstFailure(await library(edit), name, 200, pattern)).toMatch(/not reported[\s\S]*To replay: SEED=\d+/);
});

test("a seed replays exactly", () => {
  const [one, again, other] = [7, 7, 8].map((seed) => runSeed(load, "GroupMutex", seed).log);
  expect(again).toEqual(one);
  expect(other).not.toEqual(one);
});
