// Runs a function that a test has sent as text. See `inThread`.
import { runInThisContext } from "node:vm";
import { parentPort, threadId, workerData } from "node:worker_threads";
import * as lib from "../../dist/index.js";
import * as shared from "./shared.js";

const body = runInThisContext(`(${workerData.source})`);
const result = await body({ ...lib, ...shared, threadId }, workerData.data);
parentPort.postMessage(result);
