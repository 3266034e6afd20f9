import { GroupMutex } from "group-mutex";
import { Piscina } from "piscina";

const lock = GroupMutex.from(Piscina.workerData.lock);

// Any number of workers may serve ada at once, but never while one serves bob.
export default (tenant) => lock.run(tenant, async () => `served ${tenant}`);
