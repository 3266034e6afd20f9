const [ENGINE, PUBLISHED] = ["lease", "published"].map((name) => `src/locks/engines/${name}-engine.ts`);
const [SIDE, TABLE, QUEUE, CONDITION] = ["side", "table-side", "table-queue", "condition-side"].map(
  (name) => `src/locks/side/${name}.ts`,
);

/** Faults in the layer around the algorithms: what each is, where it shows, and how the judge names it. */
export const mutants = [
  [
    "a try that never passes a busy thread's request",
    "Mutex",
    /refused a lock/,
    ["!this.isWorthAnotherTry(outcome)", "outcome !== DISTURBED", "src/locks/engines/barging.ts"],
  ],
  [
    "blocking calls that keep their thread from passing a busy one",
    "Mutex",
    /has not passed/,
    ["this.barging.passIfLate(ahead);", ";", ENGINE],
  ],
  [
    "a blocking call that costs an async request its place",
    "Mutex",
    /Starvation/,
    [/(this.stopQuietly\(\);)(\s*\/\/ A loop)/, "$1 lease.leaveQueue(); $2", ENGINE],
  ],
  [
    "a place for the session that is held, which keeps that session out",
    "GroupMutex",
    /nothing in its way/,
    ["this.takePlace(areFriends)", "this.takePlace()", ENGINE],
  ],
  [
    "blocking calls that keep joining the holders from the front",
    "GroupMutex",
    /Starvation/,
    ["mayJoin || this.outwaitHolders(deadline)", "true", ENGINE],
  ],
  [
    "a request to share that nothing wakes",
    "dh-fcfs",
    /nothing in its way/,
    [/this.start\(session, \(memory\) => .*/, "", PUBLISHED],
  ],
  [
    "a repair that erases a later death",
    "GroupMutex",
    /not reported/,
    [
      "memory.compareAndSwap(cell, told, told & ~UNREPAIRED)",
      "memory.fetchAnd(cell, ~UNREPAIRED)",
      "src/algorithms/parts/damage.ts",
    ],
  ],
  [
    "a fast path that misses a death",
    "GroupMutex",
    /not reported/,
    [" || this.hasMissedDeath()) return false", ") return false", "src/locks/side/lock-side.ts"],
  ],
  [
    "a death that wakes nobody",
    "Mutex",
    /nothing in its way|for ever/,
    ["this.bells.ringAll();", "", "src/locks/workers/deaths.ts"],
  ],
  [
    "copies of a handle that share no state",
    "Mutex",
    /./,
    ["new SideState() : states.of(handle.id)", "new SideState() : new SideState()", SIDE],
  ],
  [
    "a waiter that does not keep its thread alive",
    "Mutex",
    /kept alive/,
    ["if (list.all.size === 0) keepAlive(1);", "", "src/locks/side/wait-list.ts"],
  ],
  [
    "a release that its own thread's requests miss",
    "KeyedLock",
    /nothing in its way|for ever|still waiting/,
    ["queue.noteChange(rows);", "", TABLE],
  ],
  [
    "blocking calls that pass those behind their own thread",
    "Semaphore",
    /Starvation/,
    ["(this.queue?.size ?? 0) > 0", "false", TABLE],
  ],
  ["async requests that are never due", "Semaphore", /Starvation/, ["now() >= dueAt", "false", QUEUE]],
  [
    "a notice that a failed wait keeps",
    "Condition",
    /lost/,
    [/(this.failed--;\s*)notices.passOn\(slot\)/, "$1notices.close(slot)", CONDITION],
  ],
];
