import { count } from "../../src/cli/terminal.js";
import type { Spec } from "../contenders/contender.js";
import type { Entry } from "../harness/entry.js";
import type { CountName } from "../harness/messages.js";
import { scaled } from "../harness/statistics.js";
import { entry, extra, type Measure, type Row, ratio, row, versusMutex, versusOtherBuild } from "./figure.js";
import { cellFigure, wholeGrid, worstCells } from "./grid.js";

const TURN_NS = 1e6;
const KIB = 1024;
const MINIFIED: Spec = { name: "GroupMutex", build: "minified" };
const NO_LOCK: Spec = { name: "no-lock", unchecked: true };

function changing(spec: Spec): Measure {
  const slots = spec.maxThreads ? `, ${spec.maxThreads} slots` : "";
  return versusMutex(`1 thread changing session${slots}`, entry(spec, { sessions: 8, choice: "cycle" }), "futex", 0.45);
}

function readWrite(writes: number): Measure[] {
  const title = `8 threads, RwLock, ${writes}% writes`;
  const load = { threads: 8, sessions: 2, choice: "random", writes } as const;
  const ours = entry("RwLock", load);
  return [versusMutex(title, ours, "futex", 0.8), ratio(title, ours, entry("counter-rwlock", load), 1)];
}

function longHolds(sessions: number, sleepMs: number): Measure {
  const ours = entry("GroupMutex", { threads: 8, sessions, choice: "random", critical: { sleepMs } });
  return versusOtherBuild(`8 threads, ${sessions} sessions, ${sleepMs} ms holds`, { ...ours, stretch: 4 }, 1);
}

function besideNoLock(): Measure[] {
  const cell = { threads: 2, sessions: 2, workUs: 25 };
  const { title, entries } = cellFigure("GroupMutex", cell);
  const unlocked = cellFigure(NO_LOCK, cell).entries[0] as Entry;
  return [ratio(title, entries[0] as Entry, unlocked), versusMutex("The same with no lock", unlocked, "futex")];
}

const POOLED = { threads: 4, sessions: 2, choice: "random", async: true, piscina: true } as const;

function coldStart(title: string, choice: "fixed" | "random"): Measure {
  const ours = entry("GroupMutex", { threads: 8, sessions: 2, choice, trial: { kind: "fresh", ms: 150 } });
  return versusMutex(`First 150 ms of 8 new threads, ${title}`, ours, "futex");
}

/** Each passage brings its own session. */
export const drawnSessionRows = (cores: number): Row[] => [
  row(
    "changing",
    "One thread, with a new session for each passage",
    [4, 1024].map((maxThreads) => changing({ name: "GroupMutex", maxThreads })),
  ),
  row(
    "worst-cells",
    "The hardest cells of the grid",
    worstCells(cores).map((cell) => cellFigure("GroupMutex", cell)),
  ),
  extra(
    row(
      "grid",
      "Threads by sessions by work, with a session drawn for each passage",
      wholeGrid(cores).map((cell) => cellFigure("GroupMutex", cell)),
    ),
  ),
  extra(
    row(
      "unfair-grid",
      "The same grid for unfair-group, a textbook lock on one word",
      wholeGrid(cores).map((cell) => cellFigure("unfair-group", cell)),
    ),
  ),
  extra(row("no-lock", "The most that any lock could make of two threads with long work", besideNoLock())),
  row("rwlock", "RwLock with 10% writes", readWrite(10)),
  extra(row("more-rwlock", "The same with 1% and 50%", [1, 50].flatMap(readWrite))),
  extra(
    row(
      "long-holds",
      "Holds asleep for 1 and 5 ms, beside the build named by --against",
      [2, 8].flatMap((sessions) => [1, 5].map((sleepMs) => longHolds(sessions, sleepMs))),
    ),
  ),
  row("piscina", "One empty passage in each task of a pool", [
    ratio("4 piscina workers, empty tasks", entry("GroupMutex", POOLED), entry(NO_LOCK, POOLED), 0.9),
  ]),
  extra(
    row("cold-start", "New threads, while each compiles the lock", [
      coldStart("keeping their sessions", "fixed"),
      coldStart("drawing sessions", "random"),
    ]),
  ),
  extra(
    row(
      "minified",
      "The package as a minified esbuild bundle",
      [
        versusMutex("1 thread, number session", entry(MINIFIED), "futex", 0.8),
        changing(MINIFIED),
        cellFigure(MINIFIED, { threads: 8, sessions: 8, workUs: 0 }),
      ].map((measure) => ({ ...measure, title: `Minified, ${measure.title}`, cell: undefined })),
    ),
  ),
];

const uncontended = (title: string, spec: string | Spec): Measure[] => [
  versusMutex(`1 thread, ${title}`, entry(spec), "futex", 0.8),
  versusMutex(`1 thread, ${title}`, entry(spec), "Atomics.Mutex", 1.4),
];

/** Threads of one session should not slow each other down at all. */
function shared(threads: number, cores: number): Row {
  const running = Math.min(threads, cores);
  const measure = ratio(`${threads} threads, 1 session`, entry("GroupMutex", { threads }), entry("GroupMutex"), 0.85);
  return row(`shared-${threads}`, `${threads} threads in one session`, [
    {
      ...measure,
      unit: `× 1 thread × ${count(running, "core")}`,
      read: (...scores) => scaled(measure.read(...scores), 1 / running),
    },
  ]);
}

function contended(name: string, title: string, ours: string, threads: number, sessions: number, atLeast: number): Row {
  return row(name, `${title}; each thread keeps its session`, [
    versusMutex(title, entry(ours, { threads, sessions }), "futex", atLeast),
  ]);
}

function weighed(title: string, unit: string, name: CountName, per: number, atMost: number): Measure {
  const entries = [entry("GroupMutex", { trial: { kind: "memory" } })];
  return { title, unit, entries, atMost, read: ({ counts }) => scaled(counts?.[name], 1 / per) };
}

const sleeping = entry("GroupMutex", { threads: 8, sessions: 2, critical: { sleepMs: 1 } });

function versusPeers(threads: number, async: boolean, peers: readonly string[]): Measure[] {
  const title = `${count(threads, "thread")}, Mutex, ${async ? "async" : "blocking"}`;
  return peers.map((peer) => versusMutex(title, entry("Mutex", { threads, async }), peer));
}

/** Each thread keeps its session. */
export const keptSessionRows = (cores: number): Row[] => [
  row("uncontended", "One thread in one session", [
    ...uncontended("number session", "GroupMutex"),
    ...uncontended("string session", { name: "GroupMutex", strings: true }),
    ...uncontended("Mutex", "Mutex"),
  ]),
  ...[2, 8, ...(cores > 8 ? [cores] : [])].map((threads) => shared(threads, cores)),
  contended("8x2", "8 threads, 2 sessions", "GroupMutex", 8, 2, 1),
  contended("8x8", "8 threads, 8 sessions", "GroupMutex", 8, 8, 1),
  contended("8-mutex", "8 threads, Mutex", "Mutex", 8, 1, 1),
  contended("2x2", "2 threads, 2 sessions", "GroupMutex", 2, 2, 0.6),
  row("sleeping", "What sharing gains over a Mutex when holds are long", [
    versusMutex("8 threads, 2 sessions, 1 ms holds", sleeping, "Mutex", 3),
  ]),
  row("async", "One thread that awaits each acquire", [
    versusMutex("1 thread, await acquire", entry("GroupMutex", { async: true }), "async-mutex", 10),
  ]),
  row("latency", "The wait of one request against a stream of others", [
    {
      title: "1 request against 7 streaming threads",
      unit: "p99 wait in turns of 1 ms",
      entries: [entry("GroupMutex", { threads: 8, sessions: 2, choice: "lone" })],
      atMost: 10,
      read: ({ waitNs }) => scaled(waitNs?.p99, 1 / TURN_NS),
    },
  ]),
  row("memory", "The size of a lock, and that it does not grow", [
    weighed("Memory of a default lock", "KiB, shared and heap", "lockBytes", KIB, 64),
    weighed("Memory a slot, at 1024 slots", "× that at 64", "slotGrowth", 1, 1),
    weighed("Growth over a million sessions", "KiB", "grownBytes", KIB, 64),
  ]),
  row("inlined", "A published algorithm, beside the same written straight on Atomics", [
    ratio(
      "1 thread, bakery-gme-faa",
      entry({ name: "bakery-gme-faa", maxThreads: 8 }),
      entry({ name: "inlined-bakery", maxThreads: 8 }),
      0.5,
    ),
  ]),
  extra(
    row("peers", "Mutex beside other packages' locks", [
      ...[1, 8].flatMap((threads) => versusPeers(threads, false, ["Atomics.Mutex", "multithreading"])),
      ...[1, 2].flatMap((threads) => versusPeers(threads, true, ["multithreading", "navigator.locks"])),
    ]),
  ),
];
