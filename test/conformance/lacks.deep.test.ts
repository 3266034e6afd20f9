import { describe } from "vitest";
import { lackingAt } from "./plan.js";
import { testLacks } from "./suite.js";

describe.each(lackingAt("deep"))("$name", (entry) => testLacks(entry));
