import { Thread } from "./thread.js";
import { KILLED, World } from "./world.js";

/** For how long the threads make new calls, in ms. */
export const LENGTH = 500;

/** What every scenario shares: threads that come and die, their habits, and the checks at the end. */
export class Run {
  constructor(load, seed) {
    this.load = load;
    this.world = new World(seed);
    this.main = new Thread(this.world, load);
    this.oddsOfStalling = this.world.pick([0, 0, 0.5]);
  }

  /** `begin(thread)` gives a thread its habits. `onKill(thread)` returns what to call once the exit has been reported. */
  populate(begin, onKill) {
    const { world, main } = this;
    const start = () => {
      const thread = new Thread(world, this.load, main);
      thread.after(0, () => begin(thread));
    };
    main.after(0, () => begin(main));
    for (let count = world.pick([1, 2, 2, 3]); count > 0; count--) start();

    let kills = onKill ? world.pick([0, 0, 3, 6]) : 0;
    const kill = (thread) => {
      if (thread === main || thread.isDead || kills === 0 || world.now > LENGTH) return;
      kills--;
      world.note(thread, "is killed");
      thread.isDead = true;
      const onSeen = onKill(thread);
      main.after(world.pick([0.1, 5]), () => {
        thread.worker.emit("exit");
        world.note(thread, "has exited");
        onSeen();
        start();
      });
    };
    const odds = world.pick([0, 0.0005]);
    world.onAccess = (thread) => world.random() < odds && kill(thread);
    const soon = world.random() * LENGTH;
    for (let count = 0; count < kills; count++)
      main.after(soon + world.random() * world.pick([10, 100]), () =>
        kill(world.pick(world.threads.filter(({ isDead }) => !isDead))),
      );
  }

  /** Calls `act(done)` again and again, with a gap after each time that it is done. */
  repeat(thread, gap, act) {
    const { world } = this;
    const again = () => thread.after(gap * (0.8 + 0.4 * world.random()), () => world.now < LENGTH && act(again));
    again();
  }

  maybeStallNowAndThen(thread) {
    const { world } = this;
    if (world.random() >= this.oddsOfStalling) return;
    this.repeat(thread, 150, (done) => {
      const ms = world.pick([20, 300]);
      world.note(thread, `is busy for ${ms} ms`);
      thread.beBusy(ms);
      done();
    });
  }

  /** Only the thread at the bottom of the stack can wait for long, since those below it cannot run until it returns. */
  blockingTimeout(thread, wanted) {
    if (this.world.stack.length > 1) return Math.min(wanted ?? 0, 0.2);
    // Only the main thread's event loop can report a death.
    return thread === this.main ? (wanted ?? 30) : wanted;
  }

  /** The options of one async call. */
  limits(thread, { timeout, abortsAfter }) {
    if (abortsAfter === undefined) return timeout === undefined ? undefined : { timeout };
    const listeners = new Set();
    const signal = {
      aborted: false,
      reason: { code: "aborted" },
      addEventListener: (_, listener) => listeners.add(listener),
      removeEventListener: (_, listener) => listeners.delete(listener),
      abort() {
        signal.aborted = true;
        for (const listener of [...listeners]) listener();
      },
    };
    thread.after(abortsAfter * this.world.random(), signal.abort);
    return { timeout, signal };
  }

  expectCode(thread, error, codes) {
    if (error === KILLED || thread.isDead) throw KILLED;
    if (!codes.includes(error?.code)) this.world.fail(`Thread ${thread.id} got ${error?.stack ?? error}`);
  }

  /** Promise 6. `isWaiting(thread)` says whether it has a pending call. */
  expectRest(isWaiting, mostAccesses) {
    const { world } = this;
    const living = world.threads.filter(({ isDead }) => !isDead);
    const before = living.map(({ accesses }) => accesses);
    world.runUntil(world.now + 3000);
    for (const [index, thread] of living.entries()) {
      if (thread.accesses - before[index] > mostAccesses) world.fail(`6. Thread ${thread.id} polls.`);
      if (thread.reasonsToLive.size > 0 !== isWaiting(thread))
        world.fail(`6. Thread ${thread.id} is kept alive, or not, wrongly.`);
    }
  }
}
