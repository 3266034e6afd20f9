import { LENGTH, Run } from "./run.js";

/** Producers add a token and notify one waiter. However the consumers give up and die, no token may lie beside a sleeper. */
export class Notifying extends Run {
  tokens = 0;
  holder = undefined;
  waits = new Set();
  /** A thread that is killed as it runs may have been about to notify, or to take a token. */
  excused = 0;
  /** A loss shows only if nobody comes later and takes the token. So in half the runs everyone comes just once, consumers first. */
  isBrief = this.world.random() < 0.5;

  run() {
    const { world, main } = this;
    world.within(main, () => {
      this.handles = [new main.library.Mutex().handle, new main.library.Condition().handle];
    });
    const onKill = (thread) => {
      if (world.stack.includes(thread) || thread.microtasks.length > 0) this.excused += 2;
      if (this.holder === thread) this.holder = undefined;
      for (const wait of this.waits) if (wait.thread === thread) this.waits.delete(wait);
      return () => {};
    };
    this.populate((thread) => this.begin(thread), onKill);
    world.runUntil(LENGTH + 20_000);
    if (this.waits.size > 0 && this.tokens > this.excused) world.fail("A notification was lost.");
    this.expectRest((thread) => [...this.waits].some((wait) => wait.thread === thread), 0);

    this.tokens = Number.POSITIVE_INFINITY;
    main.after(0, () => this.locksIn(main).condition.notifyAll());
    world.runUntil(world.now + 1000);
    if (this.waits.size > 0) world.fail("notifyAll left a waiter.");
    this.expectRest(() => false, 0);
    return world;
  }

  locksIn({ library }) {
    return {
      mutex: library.Mutex.from({ ...this.handles[0] }),
      condition: library.Condition.from({ ...this.handles[1] }),
    };
  }

  begin(thread) {
    const { world } = this;
    const schedule = (gap, onceAt, act) =>
      this.isBrief ? thread.after(onceAt + world.random(), act) : this.repeat(thread, gap, (done) => act().then(done));
    if (world.random() < 0.5) schedule(world.pick([5, 100]), 2, () => this.produce(thread));
    for (let count = world.pick([1, 2]); count > 0; count--) {
      const habit = {
        isBlocking: world.random() < 0.3,
        timeout: world.pick([undefined, this.isBrief ? undefined : 0, 4]),
        abortsAfter: world.pick([undefined, 8]),
      };
      schedule(world.pick([1, 60]), 0, () => this.consume(thread, habit));
    }
    this.maybeStallNowAndThen(thread);
  }

  enter(thread) {
    if (thread.isDead) return;
    if (this.holder) this.world.fail("Two hold the Mutex.");
    this.holder = thread;
  }

  leave(thread) {
    if (this.holder === thread) this.holder = undefined;
  }

  produce(thread) {
    const { mutex, condition } = this.locksIn(thread);
    return mutex.run(() => {
      this.enter(thread);
      this.world.note(thread, "produces");
      if (!thread.isDead) this.tokens++;
      condition.notifyOne();
      // Chance alone seldom makes a wait give up between its notice and its waking.
      for (const wait of this.waits) if (wait.thread === thread && this.world.random() < 0.5) wait.signal?.abort();
      this.leave(thread);
    });
  }

  consume(thread, habit) {
    const { world } = this;
    const { mutex, condition } = this.locksIn(thread);
    const wait = { thread };
    const waitOnce = (hold) => {
      // Taking the mutex back has no timeout, so it needs a thread that is free to block.
      const isBlocking = habit.isBlocking && world.stack.length === 1 && thread !== this.main;
      world.note(thread, isBlocking ? "blocks" : "waits");
      const limits = isBlocking ? undefined : this.limits(thread, habit);
      wait.signal = limits?.signal;
      if (!isBlocking) return condition.wait(hold, limits);
      return new thread.Promise((resolve) => resolve(condition.waitSync(hold, { timeout: habit.timeout ?? 30 })));
    };
    const next = (hold) => {
      this.enter(thread);
      this.leave(thread);
      this.waits.delete(wait);
      if (thread.isDead) return undefined;
      if (this.tokens > 0) return this.tokens--;
      this.waits.add(wait);
      const giveUp = (error) => {
        this.expectCode(thread, error, ["ERR_LOCK_TIMEOUT", "aborted"]);
        if (mutex.inspect().holders[0]?.threadId !== thread.id) world.fail("wait threw without the lock.");
        this.waits.delete(wait);
      };
      return waitOnce(hold).then(() => next(hold), giveUp);
    };
    return mutex.run(next);
  }
}
