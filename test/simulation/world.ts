import { seeded } from "../support/shared.js";

/** Thrown through a killed thread's stack by each thing that it still tries to do. */
export const KILLED = Symbol("killed");

const ACCESS = 0.00002;
/** A thread that is kept from running for longer than this, in ms, counts as stalled. */
export const STALL = 2;

/**
 * A seeded scheduler and a virtual clock for several threads in one.
 *
 * A thread that blocks, or is preempted at a shared access, stays on the stack while others run above it. So it cannot go
 * on until they have returned, which to the lock is a thread that the system is slow to run.
 */
export class World {
  now = 0;
  threads = [];
  stack = [];
  sleepers = new Set();
  /** The first thing that went wrong. */
  failure = undefined;
  log = [];
  /** Called whenever the clock is about to jump, and after. */
  onTick = () => {};
  /** May kill the running thread. */
  onAccess = () => {};

  constructor(seed) {
    this.random = seeded(seed);
    for (let count = 0; count < 5; count++) this.random();
    this.preemption = this.pick([0, 0.002, 0.03]);
  }

  pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }

  /** A few of `items`, so that each run presses hard on some things and leaves others out. */
  some(items) {
    return Array.from({ length: this.pick([1, 2, 2, 4]) }, () => this.pick(items));
  }

  note(thread, text) {
    this.log.push(`${this.now.toFixed(3)} thread ${thread.id} ${text}`);
  }

  fail(message) {
    this.failure ??= { message, log: this.log.slice(-Number(process.env.LINES_SHOWN ?? 30)), at: this.now };
  }

  /** Before each shared access. */
  access(thread) {
    this.now += ACCESS;
    thread.accesses++;
    this.onAccess(thread);
    if (!thread.isDead && this.random() < this.preemption) {
      const since = this.now;
      thread.readyAt = () => since;
      const end = since + this.pick([0.01, 0.2, 1]);
      for (let tasks = 0; tasks < 3 && this.step(end); tasks++);
      this.resume(thread);
    }
    if (thread.isDead || this.failure) throw KILLED;
  }

  /** Runs the others until `wokenAt()` is defined, or `ms` have passed. */
  block(thread, ms, wokenAt) {
    const end = this.now + ms;
    thread.readyAt = () => wokenAt() ?? end;
    while (wokenAt() === undefined && this.now < end && !thread.isDead && !this.failure) {
      if (this.step(end)) continue;
      if (end === Number.POSITIVE_INFINITY) this.fail(`Thread ${thread.id} blocks for ever.`);
      else this.advance(end);
    }
    this.resume(thread);
    if (thread.isDead || this.failure) throw KILLED;
  }

  resume(thread) {
    if (thread.isStalled) thread.noteStall(this.now);
    thread.readyAt = undefined;
  }

  runUntil(end) {
    while (!this.failure && this.step(end));
    if (!this.failure) this.advance(end);
  }

  /** Runs one task that is due by `end`, of a thread that is not on the stack. False if there is none. */
  step(end) {
    const free = this.threads.filter((thread) => !thread.isDead && !this.stack.includes(thread));
    const first = Math.min(...free.map((thread) => thread.nextAt()));
    if (first > end || first === Number.POSITIVE_INFINITY) return false;
    this.advance(first);
    const thread = this.pick(free.filter((each) => each.nextAt() <= this.now));
    this.within(thread, () => thread.runNext());
    return true;
  }

  within(thread, act) {
    this.stack.push(thread);
    try {
      act();
    } catch (thrown) {
      if (thrown !== KILLED && !thread.isDead) this.fail(`Thread ${thread.id} threw: ${thrown?.stack ?? thrown}`);
    }
    this.stack.pop();
  }

  advance(time) {
    if (time <= this.now) return;
    this.onTick();
    this.now = time;
    this.onTick();
  }
}
