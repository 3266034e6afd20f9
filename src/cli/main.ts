#!/usr/bin/env node
import { isMainThread } from "node:worker_threads";
import { runCommandLine } from "./dispatch.js";
import { detectScreen, Terminal } from "./terminal.js";
import { locateFile } from "./user-file.js";
import { runSupervised, supervise } from "./watchdog.js";

if (isMainThread) {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  const args = process.argv.slice(2);
  const terminal = new Terminal(detectScreen(), (stream, text) => process[stream].write(text));
  process.exitCode = await runCommandLine(args, terminal, (file) =>
    supervise(import.meta.url, args, locateFile(file), terminal),
  );
} else await runSupervised(runCommandLine);
