import { expect, test } from "vitest";
import { mutants, search } from "./mutants.js";

// That the sound locks pass at these same bounds is in search.deep.test.ts.
test.each(mutants.map((each) => [each.name, each.change, each]))("%s %s is caught", async (_name, _change, mutant) => {
  expect((await search(mutant, mutant.edits)).failure?.property).toBe(mutant.breaks);
});
