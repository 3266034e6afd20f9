import { count } from "../../src/cli/terminal.js";
import type { Entry } from "../harness/entry.js";
import { scaled, spreadOf } from "../harness/statistics.js";
import { entry, extra, type Measure, type Row, ratio, row } from "./figure.js";

const TENANTS = [2, 8, 32];
const ARRIVALS_PER_SECOND = 300;
/** Submitting as they come, under a `GroupMutex` with `prepare` or under a `Mutex`. */
const UNORDERED = ["GroupMutex", "Mutex"];

function job(way: string, tenants: number, perSecond?: number): Entry {
  const trial = { kind: "job", tasks: 640, loadMs: 20, perSecond } as const;
  const load = { threads: 8, sessions: tenants, choice: "random", critical: { sleepMs: 5 }, trial } as const;
  // A run lasts as long as its tasks take, which without a queue is up to 16 s.
  return { ...entry(way, load), maxRuns: UNORDERED.includes(way) ? 1 : 3 };
}

const burstTitle = (tenants: number): string => `A burst of tasks for ${tenants} tenants`;

function burst(tenants: number): Row {
  const ours = job("SessionQueue", tenants);
  return row(`burst-${tenants}`, `The pool job for ${tenants} tenants, beside batching by hand`, [
    ratio(burstTitle(tenants), ours, job("by-hand", tenants), 0.9),
    {
      title: burstTitle(tenants),
      unit: "loads a tenant, worst run",
      entries: [ours],
      atMost: 1,
      read: ({ counts }) => counts?.loads && spreadOf([counts.loads.high / tenants]),
    },
  ]);
}

const arrivals = (tenants: number, way: string): Measure => ({
  title: `Random arrivals for ${tenants} tenants, ${way}`,
  unit: "p99 latency in ms",
  entries: [job(way, tenants, ARRIVALS_PER_SECOND)],
  read: ({ waitNs }) => scaled(waitNs?.p99, 1e-6),
});

export function backlog(queue: string, tasks: number, sessions: number): Entry {
  return { ...entry(queue, { sessions, trial: { kind: "backlog", tasks } }), maxRuns: tasks > 1000 ? 3 : undefined };
}

const versusPLimit = (tasks: number): Measure =>
  ratio(
    `SessionQueue, ${count(tasks, "empty task")}`,
    backlog("SessionQueue", tasks, 2),
    backlog("p-limit", tasks, 2),
    1,
  );

/**
 * A cost that grew with the backlog would make these ratios a thousandth. The collector alone takes a good part of the
 * rate once tasks live long, so a half counts as flat.
 */
const FLAT = 0.5;

export const poolRows: readonly Row[] = [
  ...TENANTS.map((tenants) => (tenants === 8 ? burst(tenants) : extra(burst(tenants)))),
  extra(
    row(
      "no-queue",
      "The same bursts with no queue, under a GroupMutex and a Mutex",
      TENANTS.flatMap((tenants) =>
        UNORDERED.map((way) => ratio(burstTitle(tenants), job("SessionQueue", tenants), job(way, tenants))),
      ),
    ),
  ),
  extra(
    row(
      "arrivals",
      `The pool job at ${ARRIVALS_PER_SECOND} random arrivals a second, in all four ways`,
      TENANTS.flatMap((tenants) => ["SessionQueue", "by-hand", ...UNORDERED].map((way) => arrivals(tenants, way))),
    ),
  ),
  row("queue", "SessionQueue alone, beside p-limit", [versusPLimit(1000)]),
  extra(
    row("queue-flat", "SessionQueue with a million tasks, or 100,000 sessions", [
      versusPLimit(1_000_000),
      {
        ...ratio(
          "SessionQueue, 1,000,000 waiting",
          backlog("SessionQueue", 1e6, 2),
          backlog("SessionQueue", 1000, 2),
          FLAT,
        ),
        unit: "× 1,000 waiting",
      },
      {
        ...ratio("p-limit, 1,000,000 waiting", backlog("p-limit", 1e6, 2), backlog("p-limit", 1000, 2)),
        unit: "× 1,000 waiting",
      },
      {
        ...ratio(
          "SessionQueue, 100,000 sessions",
          backlog("SessionQueue", 2e5, 1e5),
          backlog("SessionQueue", 2e5, 2),
          FLAT,
        ),
        unit: "× 2 sessions",
      },
    ]),
  ),
];
