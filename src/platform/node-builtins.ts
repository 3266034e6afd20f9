import channels from "node:diagnostics_channel";
import modules from "node:module";
import performance from "node:perf_hooks";
import threads from "node:worker_threads";
import { type Builtins, imported } from "./host.js";

Object.assign(imported, {
  "node:diagnostics_channel": channels,
  "node:module": modules,
  "node:perf_hooks": performance,
  "node:worker_threads": threads,
} satisfies Builtins);
