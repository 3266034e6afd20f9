// The locks under test. A claim is what one request asks for, and `clash` says whether two may not be held together.
export const EXCLUSIVE = Symbol.for("group-mutex.EXCLUSIVE");

const sessionsClash = (one, other) => one.session !== other.session || one.session === EXCLUSIVE;
const shareKey = (one, other) => one.keys.some((key) => other.keys.includes(key));
const options = { maxThreads: 8 };

const defaults = {
  clash: sessionsClash,
  /** Whether a claim could be held beside `held`. */
  fits(claim, held) {
    return !held.some((other) => this.clash(claim, other));
  },
  /** Whether a claim may have to queue behind another. */
  mayQueueBehind(claim, other) {
    return this.clash(claim, other);
  },
  /** Whether the death of a holder of `dead` must be reported to the holder of `claim`. */
  isDamagedBy: () => true,
  call: (lock, method, { session }, ...rest) => lock[method](session, ...rest),
};

const exclusive = { claims: [{ session: EXCLUSIVE }], call: (lock, method, _, ...rest) => lock[method](...rest) };
/** These do not recover, need not pass a stalled waiter, and poll. */
const published = (algorithm) => ({ ...options, algorithm });

/** The options come last in every call. One that needs none has a way in of its own. */
function withOptions(rest, method, more) {
  if (more.session === EXCLUSIVE || more.permits === 1) return rest;
  return method.startsWith("run") ? [rest[0], { ...rest[1], ...more }] : [{ ...rest[0], ...more }];
}

const keyed = (maxKeys) => ({
  kind: "KeyedLock",
  args: [{ ...options, maxKeys }],
  claims: [["a"], ["a"], ["b"], ["c"], ["a", "b"], ["b", "a"]].flatMap((keys) =>
    [EXCLUSIVE, 1].map((session) => ({ keys, session })),
  ),
  clash: (one, other) => shareKey(one, other) && sessionsClash(one, other),
  mayQueueBehind: maxKeys < 3 ? () => true : shareKey,
  needsRoom: maxKeys < 3,
  isDamagedBy: shareKey,
  isTable: true,
  call: (lock, method, { keys, session }, ...rest) =>
    lock[method](keys.length === 1 ? keys[0] : keys, ...withOptions(rest, method, { session })),
});

const listed = {
  GroupMutex: {
    kind: "GroupMutex",
    args: [options],
    claims: [1, 1, 2, "two", EXCLUSIVE].map((session) => ({ session })),
    prepares: true,
  },
  Mutex: { kind: "Mutex", args: [options], ...exclusive },
  RwLock: {
    kind: "RwLock",
    args: [options],
    claims: ["read", "read", EXCLUSIVE].map((session) => ({ session })),
    isDamagedBy: (_, dead) => dead.session === EXCLUSIVE,
    call: (lock, method, { session }, ...rest) => lock[session === EXCLUSIVE ? "write" : "read"][method](...rest),
  },
  "dh-fcfs": {
    kind: "GroupMutex",
    args: [published("dh-fcfs")],
    claims: [{ session: 1 }, { session: 2 }],
    isPublished: true,
  },
  bakery: { kind: "Mutex", args: [published("bakery")], ...exclusive, isPublished: true },
  KeyedLock: keyed(4),
  "KeyedLock short of room": keyed(2),
  Semaphore: {
    kind: "Semaphore",
    args: [3, options],
    claims: [1, 1, 2, 3].map((permits) => ({ permits })),
    clash: (one, other) => one.permits + other.permits > 3,
    fits: (claim, held) => held.reduce((sum, { permits }) => sum + permits, claim.permits) <= 3,
    mayQueueBehind: () => true,
    isTable: true,
    call: (lock, method, claim, ...rest) => lock[method](...withOptions(rest, method, claim)),
  },
};

export const subjects = Object.fromEntries(
  Object.entries(listed).map(([name, subject]) => [name, { ...defaults, ...subject }]),
);
