import { describe } from "vitest";
import { published, testExclusion, testWaiting } from "./published.js";

describe.each(published)("$name", (entry) => {
  testExclusion(entry, 5);
  testWaiting(entry);
});
