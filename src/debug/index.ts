// Checks for tests and development. It holds no copy of the locks: it wraps those of whichever builds the program loads.
import "../platform/node-builtins.js";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { thisThread } from "../locks/workers/this-thread.js";
import { instrument } from "./instrument.js";

thisThread.onLock ??= instrument;

// Workers load this file for themselves. After a bundler it is not there, and they must import the entry.
const file = fileURLToPath(new URL("./debug.cjs", import.meta.url));
if (existsSync(file)) {
  thisThread.debugFile = file;
  thisThread.bequeath();
}
