import { setTimeout as delay } from "node:timers/promises";
import { GroupMutex } from "group-mutex";
import { Piscina } from "piscina";

const lock = GroupMutex.from(Piscina.workerData.lock);

export default (tenant) =>
  lock.run(tenant, async (hold) => {
    await hold.prepare(() => delay(100)); // Load the tenant's model: one worker does, the others wait.
    return `served ${tenant}`;
  });
