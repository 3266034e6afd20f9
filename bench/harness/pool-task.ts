// The task of the piscina pool: one passage. It answers with the number of its thread.
import { Piscina } from "piscina";
import type { Session } from "../contenders/contender.js";
import { loadContender } from "../contenders/index.js";
import type { Entry } from "./entry.js";
import { asyncPassage, blockingPassage } from "./loop.js";
import { perform } from "./work.js";

const { spec, load, handle, nextThread }: Entry & { handle: unknown; nextThread: Int32Array } = Piscina.workerData;
const thread = Atomics.add(nextThread, 0, 1);
const lock = (await loadContender(spec)).attach(handle, thread, () => false);
const inside = perform(load.critical, load.async);
const idle = perform(load.idle, load.async);

function passage(): (session: Session) => unknown {
  if (!load.async) return blockingPassage(lock, inside);
  const { enter, leave } = asyncPassage(lock, inside);
  return async (session) => leave(await enter(session));
}

const pass = passage();

export default async function task(session: Session): Promise<number> {
  await pass(session);
  await idle();
  return thread;
}
