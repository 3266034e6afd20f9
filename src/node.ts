// The core entry for Node, which must have the built-in modules before anything else loads.
import "./platform/node-builtins.js";

export * from "./core.js";
