import { EventEmitter } from "node:events";
import { promiseOn } from "./promise.js";
import { STALL } from "./world.js";

const NEVER = Number.POSITIVE_INFINITY;
const GLOBALS =
  "Atomics Promise crypto performance setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate".split(
    " ",
  );

/** Compiles the library's CommonJS text, in which `async` has been lowered to promises, to run under a thread's globals. */
export function loader(text) {
  const run = new Function("module", "globalThis", ...GLOBALS, text);
  return (globals) => {
    const module = { exports: {} };
    run(module, globals, ...GLOBALS.map((name) => globals[name]));
    return module.exports;
  };
}

/** One simulated thread: an event loop, the globals that the library uses, and its own copy of the library. */
export class Thread {
  tasks = new Set();
  microtasks = [];
  isDead = false;
  accesses = 0;
  /** Timers and ports that would keep a real thread alive. */
  reasonsToLive = new Set();
  /** Until then it computes, and not even a microtask runs. */
  busyUntil = 0;
  stalledUntil = -NEVER;
  stalls = 0;
  /** While others run above it on the stack: when it could go on. */
  readyAt = undefined;
  process = new EventEmitter();
  worker = new EventEmitter();

  constructor(world, load, parent) {
    this.world = world;
    this.id = world.threads.push(this) - 1;
    this.environment = new Map(parent?.environment);
    this.worker.threadId = this.id;
    parent?.process.emit("worker", this.worker);
    this.Promise = promiseOn((reaction) => this.microtasks.push(reaction));
    const { preemption } = world;
    world.preemption = 0;
    this.library = load(this.globals());
    world.preemption = preemption;
  }

  after(ms, act) {
    const task = { at: this.world.now + ms, act };
    this.tasks.add(task);
    return task;
  }

  nextAt() {
    let first = this.microtasks.length > 0 ? 0 : NEVER;
    for (const { at } of this.tasks) first = Math.min(first, at);
    return Math.max(first, this.busyUntil);
  }

  runNext() {
    const { world } = this;
    if (this.microtasks.length === 0) {
      const task = world.pick([...this.tasks].filter(({ at }) => at <= world.now));
      this.tasks.delete(task);
      task.act();
    }
    while (this.microtasks.length > 0 && this.busyUntil <= world.now && !this.isDead) this.microtasks.shift()();
  }

  get isStalled() {
    return this.stalledUntil >= this.world.now || this.world.now - this.readyAt?.() > STALL;
  }

  beBusy(ms) {
    this.busyUntil = this.world.now + ms;
    this.noteStall(this.busyUntil);
  }

  noteStall(until) {
    this.stalledUntil = Math.max(this.stalledUntil, until);
    this.stalls++;
  }

  globals() {
    const { world, environment, reasonsToLive } = this;
    const performance = {
      timeOrigin: 1e12,
      now: () => {
        world.now += 0.00003;
        return world.now;
      },
    };
    const timer = (least) => (act, ms) => {
      const task = this.after(Math.max(ms ?? 0, least), () => reasonsToLive.delete(task) && act());
      reasonsToLive.add(task);
      return task;
    };
    const cancel = (task) => reasonsToLive.delete(task) && this.tasks.delete(task);
    const port = { on: () => port, ref: () => reasonsToLive.add(port), unref: () => reasonsToLive.delete(port) };
    const threads = {
      threadId: this.id,
      getEnvironmentData: (key) => environment.get(key),
      setEnvironmentData: (key, value) => environment.set(key, value),
      MessageChannel: class {
        port1 = port;
      },
    };
    Object.assign(this.process, { getBuiltinModule: (name) => (name === "node:worker_threads" ? threads : undefined) });
    return {
      process: this.process,
      Atomics: this.atomics(),
      Promise: this.Promise,
      crypto: { getRandomValues: (words) => words.map(() => world.random() * 2 ** 32) },
      performance,
      setTimeout: timer(1),
      setInterval: timer(1),
      setImmediate: timer(0.005),
      clearTimeout: cancel,
      clearInterval: cancel,
      clearImmediate: cancel,
    };
  }

  atomics() {
    const { world } = this;
    const { sleepers } = world;
    const addressOf = (words, index) => words.byteOffset + 4 * index;
    const lieDown = (words, index, wake) => {
      const sleeper = { buffer: words.buffer, address: addressOf(words, index), wake };
      sleepers.add(sleeper);
      return sleeper;
    };
    const operations = {
      notify(words, index) {
        for (const sleeper of sleepers) {
          if (sleeper.buffer === words.buffer && sleeper.address === addressOf(words, index))
            sleepers.delete(sleeper) && sleeper.wake();
        }
      },
      wait: (words, index, expected, ms = NEVER) => {
        if (words[index] !== expected) return "not-equal";
        let wokenAt: number | undefined;
        const sleeper = lieDown(words, index, () => {
          wokenAt = world.now;
        });
        world.block(this, ms, () => wokenAt);
        return sleepers.delete(sleeper) ? "timed-out" : "ok";
      },
      waitAsync: (words, index, expected, ms = NEVER) => {
        if (words[index] !== expected) return { async: false, value: "not-equal" };
        const value = new this.Promise((resolve) => {
          const sleeper = lieDown(words, index, () => this.after(world.random() * 0.1, () => resolve("ok")));
          if (ms !== NEVER) this.after(ms, () => sleepers.delete(sleeper) && resolve("timed-out"));
        });
        return { async: true, value };
      },
    };
    const names = ["load", "store", "exchange", "compareExchange", "add", "and", "or", "notify", "wait", "waitAsync"];
    const scheduled = (name) => {
      const operation = operations[name] ?? Atomics[name];
      return (words, index, first, second) => {
        world.access(this);
        return operation(words, index, first, second);
      };
    };
    return { ...Object.fromEntries(names.map((name) => [name, scheduled(name)])), pause() {} };
  }
}
