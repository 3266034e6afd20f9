import type { Spec } from "../contenders/contender.js";
import type { Timing } from "../harness/measure.js";
import type { Entry } from "../harness/messages.js";
import { type Workload, workload } from "../harness/workload.js";

export const TARGET_TIMING: Timing = { warmUpMs: 350, durationMs: 200, runs: 7 };

/** One figure that the default lock must reach. */
export type Target = { readonly title: string; readonly ours: Entry } & (
  | { readonly figure: "ratio"; readonly theirs: Entry; readonly atLeast: number }
  | { readonly figure: "share"; readonly atLeast: number }
  | { readonly figure: "turns"; readonly atMost: number }
);

/** What `--rows` picks: some targets, or entries that are measured only to be seen. */
export interface Row {
  readonly targets?: readonly Target[];
  readonly others?: readonly Entry[];
}

const entry = (spec: string | Spec, load: Partial<Workload>): Entry => ({
  spec: typeof spec === "string" ? { name: spec } : spec,
  load: workload(load),
});

/** A mutex ignores sessions, so one run of a peer serves every row with that many threads. */
function versus(title: string, ours: Entry, peer: string | Spec, atLeast: number): Target {
  const { threads, critical, async } = ours.load;
  return { title, ours, figure: "ratio", theirs: entry(peer, { threads, critical, async }), atLeast };
}

const uncontended = (title: string, spec: string | Spec): Target[] => [
  versus(`1 thread, ${title}`, entry(spec, {}), "futex", 0.8),
  versus(`1 thread, ${title}`, entry(spec, {}), "Atomics.Mutex", 1.5),
];

const shared = (threads: number): Target[] => [
  versus(`${threads} threads, 1 session`, entry("GroupMutex", { threads }), "futex", 3),
  versus(`${threads} threads, RwLock.read`, entry("RwLock", { threads }), "futex", 3),
];

function contended(what: string, name: string, sessions: number): Target[] {
  const title = `8 threads, ${what}`;
  const ours = entry(name, { threads: 8, sessions });
  return [
    versus(title, ours, "futex", 0.8),
    versus(title, ours, "Atomics.Mutex", 1),
    { title, ours, figure: "share", atLeast: 0.25 },
  ];
}

function changing(maxThreads: number): Target {
  const ours = entry({ name: "GroupMutex", maxThreads }, { sessions: 2, choice: "cycle" });
  return versus(`1 thread changing session, ${maxThreads} slots`, ours, "futex", 0.2);
}

const twoSessions = entry("GroupMutex", { threads: 2, sessions: 2 });
const sleeping = entry("GroupMutex", { threads: 8, sessions: 2, critical: { sleepMs: 1 } });
const lone = entry("GroupMutex", { threads: 8, sessions: 2, choice: "lone" });
const bakery = entry({ name: "bakery-gme-faa", maxThreads: 8 }, {});
const pooled = { threads: 4, sessions: 2, choice: "random", async: true, piscina: true } as const;

export const rows: Readonly<Record<string, Row>> = {
  uncontended: {
    targets: [
      ...uncontended("number session", "GroupMutex"),
      ...uncontended("string session", { name: "GroupMutex", strings: true }),
      ...uncontended("Mutex", "Mutex"),
    ],
  },
  "shared-2": { targets: shared(2) },
  "shared-8": { targets: shared(8) },
  "8x2": { targets: contended("2 sessions", "GroupMutex", 2) },
  "8x8": { targets: contended("8 sessions", "GroupMutex", 8) },
  "8-mutex": { targets: contended("Mutex", "Mutex", 1) },
  "2x2": { targets: [versus("2 threads, 2 sessions", twoSessions, "futex", 0.5)] },
  changing: { targets: [changing(4), changing(1024)] },
  sleeping: { targets: [versus("8 threads, 2 sessions, 1 ms holds", sleeping, "Mutex", 3)] },
  async: { targets: [versus("1 thread, await acquire", entry("GroupMutex", { async: true }), "async-mutex", 5)] },
  latency: { targets: [{ title: "1 request against 7 streaming threads", ours: lone, figure: "turns", atMost: 10 }] },
  // Its figures come from footprint.ts.
  memory: {},
  inlined: { targets: [versus("1 thread, bakery-gme-faa", bakery, { name: "inlined-bakery", maxThreads: 8 }, 0.5)] },
  piscina: {
    others: [{}, { sleepMs: 1 }].flatMap((critical) =>
      ["GroupMutex", "Mutex", "multithreading"].map((name) => entry(name, { ...pooled, critical })),
    ),
  },
  peers: {
    others: [
      ...[1, 8].flatMap((threads) => ["counter-rwlock", "multithreading"].map((name) => entry(name, { threads }))),
      ...["Mutex", "multithreading", "navigator.locks"].flatMap((name) =>
        [1, 2].map((threads) => entry(name, { threads, async: true })),
      ),
    ],
  },
};
