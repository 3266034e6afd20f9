import { describe } from "vitest";
import { entries } from "./plan.js";
import { testGuarantees } from "./suite.js";

describe.each(entries)("$name", (entry) => testGuarantees(entry, "deep", { maxMegabytes: 4096 }));
