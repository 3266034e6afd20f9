import { entries } from "./plan.js";
import { testUnderTso } from "./weak-memory.js";

for (const entry of entries) testUnderTso(entry, "quick");
