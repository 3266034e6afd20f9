// The main thread of a contender's own process. It is sent an entry, and then one pass after another.
import { on } from "node:events";
import { loadContender } from "../contenders/index.js";
import { Unavailable } from "../unavailable.js";
import { startBacklog } from "./backlog-driver.js";
import type { Entry } from "./entry.js";
import { startJob } from "./job-driver.js";
import { startWeighing } from "./memory-driver.js";
import type { Driver, HostReply, Pass } from "./messages.js";
import { startPool } from "./pool-driver.js";
import { freshThreads, startThreads } from "./thread-driver.js";

const reply = (message: HostReply): void => void process.send?.(message);

async function start(entry: Entry, onOneThread: boolean): Promise<Driver> {
  const { load } = entry;
  if (load.trial?.kind === "memory") return startWeighing();
  if (load.trial?.kind === "job") return startJob(entry, load.trial);
  if (load.trial?.kind === "backlog") return startBacklog(entry, load.trial.tasks);
  const contender = await loadContender(entry.spec);
  if (contender.oneThread && load.threads > 1 && !onOneThread) throw new Unavailable("it works within one thread only");
  if (load.trial?.kind === "fresh") return freshThreads(entry, contender, load.trial.ms);
  const handle = contender.create(load);
  return load.piscina ? startPool(entry, handle) : (await startThreads(entry, handle, onOneThread)).drive;
}

process.on("disconnect", () => process.exit());

const inbox = on(process, "message");
const receive = async <Message>(): Promise<Message> => (await inbox.next()).value[0];
try {
  const { entry, onOneThread } = await receive<{ entry: Entry; onOneThread: boolean }>();
  const drive = await start(entry, onOneThread);
  reply({});
  for (;;) reply({ sample: await drive(await receive<Pass>()) });
} catch (thrown) {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  // By name, because one that comes from a worker has lost its class.
  reply({ error: error.message, unavailable: error.name === "Unavailable" });
}
