import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners } from "node:events";
import fc from "fast-check";
import { EXCLUSIVE, SessionQueue } from "group-mutex";
import { afterEach, describe, expect, test, vi } from "vitest";
import { mutateModule } from "../support/mutate.js";
import { runModule } from "../support/process.js";
import { delay } from "../support/shared.js";

const withCode = (code) => expect.objectContaining({ code });
const never = () => new Promise(() => {});

afterEach(() => vi.useRealTimers());

test("A B C A B A runs as A A A B B C", async () => {
  const queue = new SessionQueue({ concurrency: 2 });
  const order = [];
  await Promise.all([..."ABCABA"].map((session) => queue.run(session, () => order.push(session))));
  expect(order.join("")).toBe("AAABBC");
});

test("a task that throws, at once or later, frees its place", async () => {
  const queue = new SessionQueue({ concurrency: 1 });
  const fail = () => {
    throw new Error("mine");
  };
  const tasks = [queue.run("a", fail), queue.run("b", () => delay(1).then(fail)), queue.run("c", () => "ran")];
  expect([queue.running, queue.waiting]).toEqual([1, 2]);
  const settled = await Promise.allSettled(tasks);
  expect(settled.map(({ value, reason }) => value ?? reason.message)).toEqual(["mine", "mine", "ran"]);
  expect([queue.running, queue.waiting]).toEqual([0, 0]);
});

test("linger keeps the turn for a client that sends each request after the last answer", async () => {
  const switchesWith = async (linger) => {
    const queue = new SessionQueue({ concurrency: 4, linger, turn: 60_000 });
    const order = [];
    const client = async (session) => {
      for (let request = 0; request < 3; request++) await queue.run(session, () => order.push(session));
    };
    await Promise.all([client("a"), client("b")]);
    return order.join("");
  };
  expect(await switchesWith(0)).toBe("ababab");
  expect(await switchesWith(300)).toBe("aaabbb");
});

test("a task runs in its caller's async context", async () => {
  const [queue, context] = [new SessionQueue({ concurrency: 1 }), new AsyncLocalStorage()];
  const tasks = [1, 2, 3].map((id) => context.run(id, () => queue.run(id % 2, () => context.getStore())));
  expect(await Promise.all(tasks)).toEqual([1, 2, 3]);
});

test("a task never starts once its signal has aborted, and the signal is left with no listener", async () => {
  const queue = new SessionQueue({ concurrency: 1 });
  const controller = new AbortController();
  const fn = vi.fn();
  const tasks = ["a", "a", "b"].map((session) => queue.run(session, fn, controller).catch((reason) => reason));
  controller.abort("stop");
  expect(await Promise.all(tasks)).toEqual(["stop", "stop", "stop"]);
  expect(fn).not.toHaveBeenCalled();
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  expect(await queue.run("c", () => "ran")).toBe("ran");
});

test("a timeout says who has the turn, and a full queue refuses at once", async () => {
  const queue = new SessionQueue({ concurrency: 1, maxWaiting: 1 });
  queue.run("a", never);
  const waiting = queue.run("b", never, { timeout: 5 });
  await expect(queue.run("a", never)).rejects.toEqual(withCode("ERR_LOCK_QUEUE_FULL"));
  await expect(waiting).rejects.toThrow('Session "a" has the turn');
});

test.each([
  [TypeError, "options", () => new SessionQueue()],
  [TypeError, "concurrency", () => new SessionQueue({})],
  [RangeError, "concurrency", () => new SessionQueue({ concurrency: 0 })],
  [RangeError, "concurrency", () => new SessionQueue({ concurrency: 1.5 })],
  [RangeError, "turn", () => new SessionQueue({ concurrency: 1, turn: -1 })],
  [TypeError, "linger", () => new SessionQueue({ concurrency: 1, linger: "5" })],
  [RangeError, "maxWaiting", () => new SessionQueue({ concurrency: 1, maxWaiting: Number.NaN })],
  [TypeError, "session is missing", (queue) => queue.run(() => {})],
  [TypeError, "fn", (queue) => queue.run("a")],
  [RangeError, "timeout", (queue) => queue.run("a", () => {}, { timeout: -1 })],
])("bad input %# is refused by name", async (type, name, misuse) => {
  const queue = new SessionQueue({ concurrency: Number.POSITIVE_INFINITY });
  const error = await (async () => misuse(queue))().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toContain(name);
  expect(await queue.run("b", () => "ran")).toBe("ran");
});

test("a lingering session keeps the process alive for one that waits, and an idle queue keeps nothing", async () => {
  const printed = await runModule(
    `import { SessionQueue } from "group-mutex";
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const busy = new SessionQueue({ concurrency: 1 });
    const churn = (from) => Promise.all(Array.from({ length: 50_000 }, (_, index) => busy.run(from + index, () => {}))).then(() => {});
    await churn(0);
    const before = heap();
    for (let round = 1; round < 4; round++) await churn(round * 1e6);
    console.log(heap() - before < 500_000);

    const brief = new SessionQueue({ concurrency: 1, linger: 20 });
    brief.run("a", () => {});
    brief.run("b", () => console.log("b"));
    new SessionQueue({ concurrency: 1, linger: 1e9, turn: 1e9 }).run("a", () => {});`,
    ["--expose-gc"],
  );
  expect(printed).toBe("true\nb\n");
});

describe("against a simple model", () => {
  const QUEUE = "src/locks/classes/session-queue.ts";
  const TIME = "src/platform/time.ts";
  const TIMERS = "src/platform/timers.ts";
  // The queue keeps real time whatever a test fakes, so here it is built on the global clock and timers.
  const onFakeTime = [
    [/export const now: .*/, "export const now = () => performance.now();", TIME],
    [
      /export function later\(.*/,
      "$& { const timer = setTimeout(act, ms); return () => clearTimeout(timer); }",
      TIMERS,
    ],
    [/export function keepAlive\(.*/, "$& return;", TIMERS],
  ];

  const session = fc.constantFrom("a", "a", "b", "b", 1, EXCLUSIVE);
  const step = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({ do: fc.constant("run"), session, timeout: fc.constantFrom(undefined, undefined, 0, 7) }),
    },
    {
      weight: 4,
      arbitrary: fc.record({ do: fc.constantFrom("resolve", "resolve", "reject", "abort"), pick: fc.nat() }),
    },
    { weight: 2, arbitrary: fc.record({ do: fc.constant("tick") }) },
  );
  const options = fc.record({
    concurrency: fc.constantFrom(1, 2, Number.POSITIVE_INFINITY),
    turn: fc.constantFrom(0, 20, 1000),
    linger: fc.constantFrom(0, 10, 30),
    maxWaiting: fc.constantFrom(3, 100),
  });

  async function holdsFor(...edits) {
    const built = await mutateModule(QUEUE, ...onFakeTime, ...edits);
    vi.useFakeTimers();
    const steps = fc.array(step, { maxLength: 40, size: "max" });
    const property = fc.asyncProperty(options, steps, (...given) => follow(built.SessionQueue, ...given));
    return fc.check(property, { seed: 1, numRuns: 400, endOnFailure: edits.length > 0 });
  }

  test("seeded sequences start the same tasks at the same times", async () => {
    const { counterexample, errorInstance } = await holdsFor();
    expect({ counterexample, errorInstance }).toEqual({ counterexample: null, errorInstance: null });
  });

  test.each([
    ["starts a session before the last has settled", ["this.#running === 0 || (session ===", "true || (session ==="]],
    ["never ends a busy turn", ["now() >= this.#turnEnd", "false"]],
    ["does not linger", ["this.#linger === 0 ||", "true ||"]],
  ])("a queue that %s does not", async (_, edit) => expect((await holdsFor(edit)).failed).toBe(true));
});

/** The model looks at everything, once a millisecond. `line` holds the sessions that wait, or for EXCLUSIVE the task. */
async function follow(Queue, options, steps) {
  const queue = new Queue(options);
  const tasks = [];
  const where = (state, group) =>
    tasks.filter((task) => task.expected === state && (group ?? task.group) === task.group);
  let [line, turn, now] = [[], undefined, 0];

  function advance() {
    line = line.filter((group) => where("waiting", group).length > 0);
    if (turn) {
      const isIdle = where("running").length + where("waiting", turn.group).length === 0;
      turn.idleSince = isIdle ? (turn.idleSince ?? now) : undefined;
      const linger = typeof turn.group === "object" ? 0 : options.linger;
      if (now - turn.idleSince >= linger || (line.length > 0 && now - turn.firstSettled >= options.turn)) {
        if (where("waiting", turn.group).length > 0) line.push(turn.group);
        turn = undefined;
      }
    }
    if (!turn && line.length > 0 && where("running").every(({ group }) => group === line[0]))
      turn = { group: line.shift() };
    for (const task of turn ? where("waiting", turn.group) : []) {
      if (where("running").length < options.concurrency) task.expected = "running";
      turn.idleSince = undefined;
    }
  }

  function submit({ session, timeout }) {
    const task = { actual: "waiting", deadline: now + timeout, controller: new AbortController() };
    task.group = session === EXCLUSIVE ? task : session;
    const isOpen = turn
      ? turn.group === task.group
      : line.length === 0 && where("running").every(({ group }) => group === session);
    const mustWait = !isOpen || where("running").length >= options.concurrency;
    const isRefused = mustWait && (timeout === 0 || where("waiting").length >= options.maxWaiting);
    if (isOpen) turn ??= { group: task.group };
    task.expected = isRefused ? "over" : "waiting";
    tasks.push(task);
    if (!isRefused && turn?.group !== task.group && !line.includes(task.group)) line.push(task.group);

    const fn = () => new Promise((resolve, reject) => Object.assign(task, { actual: "running", resolve, reject }));
    const end = () => Object.assign(task, { actual: "over" });
    queue.run(session, fn, { timeout, signal: task.controller.signal }).then(end, end);
  }

  for (const step of steps) {
    if (step.do === "run") submit(step);
    else if (step.do === "tick") {
      for (let ms = 0; ms < 10; ms++) {
        now++;
        advance();
        for (const task of tasks) {
          if (task.expected === "waiting" && task.deadline <= now) task.expected = "over";
          advance();
        }
      }
      await vi.advanceTimersByTimeAsync(10);
    } else {
      const candidates = where(step.do === "abort" ? "waiting" : "running");
      const task = candidates[step.pick % candidates.length];
      if (task === undefined) continue;
      task.expected = "over";
      if (step.do === "abort") task.controller.abort();
      else task[step.do]();
      if (step.do !== "abort" && turn) turn.firstSettled ??= now;
    }
    advance();
    await vi.advanceTimersByTimeAsync(0);
    expect(tasks.map(({ actual }) => actual)).toEqual(tasks.map(({ expected }) => expected));
    expect([queue.running, queue.waiting]).toEqual([where("running").length, where("waiting").length]);
    if (queue.waiting === 0) expect(vi.getTimerCount()).toBe(0);
  }
  for (const task of tasks) task.controller.abort();
}
