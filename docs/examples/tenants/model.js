import { setTimeout as delay } from "node:timers/promises";

const LOAD_MS = 6;
const ANSWER_MS = 25;

/** A device with room for one tenant's model. It serves any number of requests at once, with whatever is loaded. */
export function createDevice() {
  return new Int32Array(new SharedArrayBuffer(4)).fill(-1);
}

/** Answers one request. False if another tenant's model was swapped in meanwhile. */
export async function answer(device, tenant) {
  if (Atomics.load(device, 0) !== tenant) {
    await delay(LOAD_MS);
    Atomics.store(device, 0, tenant);
  }
  await delay(ANSWER_MS);
  return Atomics.load(device, 0) === tenant;
}
