import { describe, expect, test } from "vitest";
import { ABORTED, check, Execution, TIMED_OUT } from "../../dist/model.js";
import { mutateModule } from "../support/mutate.js";
import { FOR_EVER, flagsOnly, replay, sleepingLock, spinLock, toy } from "./toys.js";

const STARVATION = { properties: ["starvation-freedom"] } as const;

describe("sleeping", () => {
  test("a sleeper wakes only when notified, so a missing notify is found", () => {
    expect(check(sleepingLock(), { threads: 3 }).verdict).toBe("pass");
    const silent = sleepingLock({ notifies: false });
    const result = check(silent);
    expect(result.failure).toMatchObject({ message: "Deadlock or lost wake-up: thread 1 sleeps for ever.", loop: [] });
    expect(replay(silent, result).execution.thread(1).asleep).toBe(true);
  });

  test("a notify on another cell wakes nobody", () => {
    const misdirected = toy((memory, cells, self) => ({
      ...sleepingLock().protocol(memory, cells, self),
      exit() {
        memory.store(cells.a, 0);
        memory.notify(cells.b);
      },
    }));
    expect(check(misdirected).verdict).toBe("fail");
  });

  test("a timed sleep has to end, unless timers are off", () => {
    const napping = sleepingLock({ notifies: false, limit: 5 });
    expect(check(napping).verdict).toBe("pass");
    expect(check(napping, { timers: false }).verdict).toBe("fail");
  });

  test("a sleep may time out just before its notify", () => {
    const late = toy((memory, { a, b }, { me }) => ({
      enter() {
        if (me === 0) {
          memory.store(a, 1);
          memory.notify(a);
          memory.store(b, 1);
        } else if (memory.sleep(a, 0, 5, false) === TIMED_OUT && memory.load(b) === 1) throw new Error("missed");
      },
    }));
    expect(check(late, { passages: 1, properties: [] }).failure?.message).toMatch(/missed/);
  });

  test("sleeping is waiting, where steps have to be bounded", () => {
    const drowsy = toy((memory, { a }) => ({ enter() {}, exit: () => memory.sleep(a, 0, 1, false) }));
    expect(check(drowsy, { threads: 1, properties: ["bounded-exit"] }).verdict).toBe("fail");
  });
});

describe("aborts", () => {
  test("are never forced, so they hide neither a deadlock nor a lost wake-up", () => {
    expect(check(flagsOnly)).toMatchObject({ bounds: { aborts: true }, failure: { property: "deadlock-freedom" } });
    expect(check(sleepingLock({ notifies: false }), { aborts: true }).failure?.property).toBe("deadlock-freedom");
  });

  test.each([
    ["spinning", (memory, a) => memory.untilOrAbort(() => memory.compareAndSwap(a, 0, 1) === 0)],
    ["asleep", (memory, a) => sleepingLock().protocol(memory, { a }, {}).enter() !== ABORTED],
  ])("are tried while %s, where a careless one frees another's lock", (_how, wait) => {
    const careless = toy((memory, { a }) => {
      const exit = () => {
        memory.store(a, 0);
        memory.notify(a);
      };
      return { enter: () => (wait(memory, a) ? undefined : (exit() ?? ABORTED)), exit };
    });
    expect(check(careless).verdict).toBe("pass");
    const result = check(careless, { aborts: true });
    expect(result.failure.property).toBe("exclusion");
    expect(replay(careless, result).events.flatMap(({ after }) => after)).toContain("give-up");
  });

  test("may not be invented", () => {
    expect(check(toy(() => ({ enter: () => ABORTED }))).failure.message).toMatch(/nobody gave up/);
  });

  test("starve a waiter only if the lock has not disclaimed that", () => {
    // Thread 1 only ever tries, and thread 0 waits for it to be away.
    const tryer = (more) =>
      toy(
        (memory, { a }, { me }) => ({
          enter() {
            if (me === 0) return memory.until(() => memory.load(a) === 0);
            if (!memory.abortRequested()) return undefined;
            memory.store(a, 1);
            memory.store(a, 0);
            return ABORTED;
          },
        }),
        { abortable: true, ...more },
      );
    expect(check(tryer({}), STARVATION).verdict).toBe("fail");
    expect(check(tryer({ starvedByWithdrawals: true }), STARVATION).verdict).toBe("pass");
    expect(check({ ...spinLock, starvedByWithdrawals: true }, STARVATION).verdict).toBe("fail");
  });
});

describe("turns", () => {
  const patient = toy((memory, { a }) => ({
    enter: () => memory.until(() => memory.load(a) === 1 || memory.turnLeft() === 0),
  }));

  test("end for a request that keeps asking, unless timers are off", () => {
    expect(check(patient, STARVATION).verdict).toBe("pass");
    expect(check(patient, { ...STARVATION, timers: false }).verdict).toBe("fail");
  });

  test("need not end for a thread that keeps finishing", () => {
    // Thread 1 would let thread 0 in, if only its own turn ever ran out.
    const quick = toy((memory, { a }, { me }) => ({
      enter() {
        if (me === 0) memory.until(() => memory.load(a) === 0);
        else if (memory.turnLeft() > 0) memory.store(a, 1);
        else memory.until(() => memory.load(a) === 0);
      },
      exit: () => me === 1 && memory.store(a, 0),
    }));
    const result = check(quick, STARVATION);
    expect(replay(quick, result).loop.flatMap(({ after }) => after)).toContain("enter");
  });

  test("do not hide starvation that goes on after them", () => {
    const barging = toy((memory, { a }) => ({
      enter: () => memory.repeat(() => memory.turnLeft() >= 0 && memory.compareAndSwap(a, 0, 1) === 0),
      exit: () => memory.store(a, 0),
    }));
    const { events } = replay(barging, check(barging, STARVATION));
    expect(events.flatMap(({ after }) => after)).toContain("end-turn");
  });

  test("may end at any question, even the second of one step", () => {
    const twice = toy((memory) => ({
      enter() {
        if (memory.turnLeft() > 0 && memory.turnLeft() === 0) throw new Error("ran out");
      },
    }));
    expect(check(twice, { threads: 1 }).failure.schedule[0].choices).toEqual(["go-on", "end-turn"]);
  });
});

describe("the doorbell", () => {
  const DOORBELL = "src/memory/doorbell-memory.ts";
  const PROGRESS = { sleeps: true, properties: ["deadlock-freedom", "starvation-freedom"] } as const;

  /** Peterson's lock, where each thread reads copies in its own block. `write` is how one is written. */
  const local = (write = (memory, cell, value) => memory.store(cell, value)) => ({
    name: "local",
    kind: "mutex" as const,
    spinsLocally: true,
    abortable: true,
    cells: (declare) => ({
      rival: declare.perThread("rival"),
      yielder: declare.global("yielder"),
      poke: declare.perThread("poke"),
    }),
    protocol(memory, { rival, yielder, poke }, { me }) {
      const exit = () => write(memory, rival(1 - me), 0);
      return {
        enter() {
          memory.store(rival(1 - me), 1);
          memory.store(yielder, me);
          memory.store(poke(1 - me), 1);
          const look = () => {
            memory.store(poke(me), 0);
            if (memory.load(rival(me)) === 0 || memory.load(yielder) !== me) return "in";
            return memory.untilOrAbort(() => memory.load(rival(me)) === 0 || memory.load(poke(me)) === 1)
              ? "again"
              : "out";
          };
          if (memory.iterate("again", look, (outcome) => outcome !== "again") === "in") return;
          exit();
          return ABORTED;
        },
        exit,
      };
    },
  });

  test.each([
    ["store", undefined],
    ["compareAndSwap", (memory, cell) => memory.compareAndSwap(cell, 1, 0)],
    ["fetchAdd", (memory, cell) => memory.fetchAdd(cell, -1)],
    ["fetchAnd", (memory, cell) => memory.fetchAnd(cell, 0)],
  ])("loses no wake-up after a %s, with aborts", (_operation, write) => {
    let slept = false;
    const invariant = (view) => {
      slept ||= view.isAsleep(0);
    };
    const properties = ["exclusion", ...PROGRESS.properties] as const;
    expect(check(local(write), { sleeps: true, properties, invariant }).verdict).toBe("pass");
    expect(slept).toBe(true);
  });

  test("shows up a lock that says it spins locally and does not", () => {
    const liar = {
      ...spinLock,
      spinsLocally: true,
      protocol: (memory, { a }) => ({
        enter: () => memory.until(() => memory.compareAndSwap(a, 0, 1) === 0),
        exit: () => memory.store(a, 0),
      }),
    };
    expect(check(liar).verdict).toBe("pass");
    expect(check(liar, { sleeps: true }).failure.message).toMatch(/lost wake-up/);
  });

  test.each([
    ["does not look again after saying that it sleeps", "const met = inner.fold(condition);", "const met = false;"],
    ["rings before it writes", /(this\.inner\.store\(cell, value\);)\s*(this\.ringHomeOf\(cell\);)/, "$2 $1"],
    ["rings without notifying", "memory.notify(bell);", ";"],
    ["notifies without ringing", "memory.compareAndSwap(bell, ASLEEP, AWAKE)", "memory.load(bell)"],
  ])("is caught if it %s", async (_fault, find, replacement) => {
    const mutant = await mutateModule<{ check: typeof check }>("src/model/check.ts", [find, replacement, DOORBELL]);
    expect(mutant.check(local(), PROGRESS).failure?.message).toMatch(/sleeps for ever/);
  });
});

describe("crashes", () => {
  /** The lock word names its owner. `recovery` gets the memory, that word, and the dead thread's mark. */
  const owned = (recovery) =>
    toy((memory, { a, b }, { me }) => ({
      enter: () => memory.repeat(() => memory.compareAndSwap(a, 0, me + 1) === 0),
      exit: () => memory.store(a, 0),
      recover: () => recovery(memory, a, me + 1, b),
    }));
  const sound = owned((memory, a, mark) => memory.compareAndSwap(a, mark, 0));

  test("a sound recovery passes, and the slot is used again", () => {
    expect(check(sound, { threads: 3, crashes: 2 }).verdict).toBe("pass");
    const execution = new Execution(sound, { crashes: 1 });
    const events = execution.run([0, { thread: 0, choices: ["crash"] }, 1, 0, 0]);
    expect(events.map(({ to }) => to)).toEqual(["critical", "dead", "doorway", "idle", "critical"]);
    expect(execution.moves(0)).toEqual([{ thread: 0 }]);
  });

  test("one that does nothing leaves the others stuck", () => {
    const result = check(
      owned(() => {}),
      { crashes: 1 },
    );
    expect(result.failure.property).toBe("deadlock-freedom");
    expect(check(owned(() => {})).verdict).toBe("pass");
  });

  test("one that frees another's lock is caught by a death while idle", () => {
    const rash = owned((memory, a) => memory.store(a, 0));
    const result = check(rash, { crashes: 1 });
    expect(result.failure.property).toBe("exclusion");
    expect(replay(rash, result).events.find(({ to }) => to === "dead").from).toBe("idle");
  });

  test("recovery is interleaved with the others", () => {
    const racy = owned((memory, a, mark) => [0, mark].includes(memory.load(a)) && memory.store(a, 0));
    expect(check(racy, { crashes: 1 }).failure?.property).toBe("exclusion");
  });

  test("recovery can itself die, and then starts again", () => {
    const once = owned((memory, a, mark, begun) => {
      if (memory.fetchOr(begun, mark) & mark) return;
      memory.compareAndSwap(a, mark, 0);
      memory.fetchAnd(begun, ~mark);
    });
    expect(check(once, { crashes: 1 }).verdict).toBe("pass");
    expect(check(once, { crashes: 2 }).failure?.property).toBe("deadlock-freedom");
  });

  test("recovery may not wait", () => {
    const waiting = owned((memory, a, mark) => {
      memory.compareAndSwap(a, mark, 0);
      memory.until(() => memory.load(a) === 0);
    });
    expect(check(waiting, { crashes: 1 }).failure?.message).toMatch(/waiting in its recovery/);
  });

  test("a thread can die asleep", () => {
    const sleeper = toy((memory, { a }) => ({ enter: () => void memory.sleep(a, 0, FOR_EVER, false), recover() {} }));
    const execution = new Execution(sleeper, { crashes: 1 });
    execution.step(0);
    expect(execution.moves(0)).toEqual([{ thread: 0, choices: ["crash"] }]);
  });
});

test("a sleeper that stalls for ever stops a lock that is handed to it, but not one that it must take", () => {
  const ticketed = toy((memory, { a: next, b: serving }) => ({
    enter() {
      const ticket = memory.fetchAdd(next, 1);
      memory.repeat(() => {
        const now = memory.load(serving);
        if (now !== ticket) memory.sleep(serving, now, FOR_EVER, false);
        return now === ticket;
      });
    },
    exit() {
      memory.fetchAdd(serving, 1);
      memory.notify(serving);
    },
  }));
  expect(check(sleepingLock(), { stalls: 1 }).verdict).toBe("pass");
  expect(check(ticketed, { passages: 2 }).verdict).toBe("pass");
  expect(check(ticketed, { passages: 2, stalls: 1 }).failure?.property).toBe("deadlock-freedom");
});
