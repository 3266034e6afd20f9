import { threadId } from "node:worker_threads";
import { GroupMutex, Mutex } from "group-mutex";
import { answer } from "./model.js";

const now = () => Number(process.hrtime.bigint()) / 1e6;

export default function task({ kind, handle, device, tenant }) {
  async function serve() {
    const start = now();
    const isRight = await answer(device, tenant);
    return { threadId, tenant, isRight, start, end: now() };
  }
  if (kind === "GroupMutex") return GroupMutex.from(handle).run(tenant, serve);
  if (kind === "Mutex") return Mutex.from(handle).run(serve);
  return serve();
}
