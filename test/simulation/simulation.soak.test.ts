import { expect, test } from "vitest";
import { mutants } from "./mutants.js";
import { firstFailure, library, NAMES } from "./simulate.js";

const load = await library();

test.each(NAMES)("%s keeps its promises", (name) => expect(firstFailure(load, name, 2000)).toBeUndefined());

test.each(mutants)("it finds %s", async (_, name, pattern, edit) => {
  expect(firstFailure(await library(edit), name, 5000, pattern)).toMatch(pattern);
});
