import { setTimeout as delay } from "node:timers/promises";

const LOAD_MS = 40;
const ANSWER_MS = 20;

/** A device with room for one tenant's model. It serves any number of requests at once, with whatever is loaded. */
export const createDevice = () => new Int32Array(new SharedArrayBuffer(4));

export const isLoaded = (device, tenant) => Atomics.load(device, 0) === tenant.charCodeAt(0);

export async function load(device, tenant) {
  Atomics.store(device, 0, 0);
  await delay(LOAD_MS);
  Atomics.store(device, 0, tenant.charCodeAt(0));
}

/** Answers one request. False if the tenant's model was not there from start to end. */
export async function answer(device, tenant) {
  const wasLoaded = isLoaded(device, tenant);
  await delay(ANSWER_MS);
  return wasLoaded && isLoaded(device, tenant);
}
