import { testCosts } from "./costs.js";
import { entries } from "./plan.js";

for (const entry of entries) testCosts(entry, "deep");
