import { count } from "../../src/cli/terminal.js";
import type { Entry } from "./entry.js";
import { HostProcess } from "./host-process.js";
import type { Runtime } from "./machine.js";
import type { Sample } from "./messages.js";
import { workload } from "./workload.js";

const CHECK_MS = [60, 250, 1000, 4000];
/** A check counts once two threads have made this many passages. */
const CHECKED_PASSAGES = 20;

/** Among many keys, two callers would seldom ask for the same. */
const MOST_SESSIONS = 4;

/** With too few threads or one session even a lock that does nothing is right, so the check has enough to conflict. */
export function contestedForm({ spec, load }: Entry): Entry {
  const threads = Math.max(1 + (spec.permits ?? 1), load.threads);
  const sessions = Math.min(Math.max(2, load.sessions), MOST_SESSIONS);
  return {
    spec: spec.maxThreads === 1 ? { ...spec, maxThreads: threads } : spec,
    load: workload({ threads, sessions, choice: "random", async: load.async }),
  };
}

export async function checkExclusion(entry: Entry, onOneThread: boolean, runtime: Runtime): Promise<void> {
  const host = await HostProcess.open(entry, runtime);
  try {
    await host.start(onOneThread);
    for (const durationMs of CHECK_MS) {
      const { passages } = withoutConflicts(await host.run({ kind: "check", warmUpMs: 0, durationMs, seed: 0 }));
      if (passages.filter((made) => made >= CHECKED_PASSAGES).length >= 2) return;
    }
    throw new Error("exclusion could not be checked: fewer than two threads got through the lock");
  } finally {
    await host.stop();
  }
}

export function withoutConflicts(sample: Sample): Sample {
  if (sample.conflicts) throw new Error(`it broke exclusion ${count(sample.conflicts, "time")}`);
  return sample;
}
