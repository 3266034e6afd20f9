import { Judge } from "./judge.js";
import { LENGTH, Run } from "./run.js";
import { EXCLUSIVE } from "./subjects.js";
import { STALL } from "./world.js";

const GAVE_UP = ["ERR_LOCK_TIMEOUT", "aborted", "ERR_LOCK_CLOSED"];

/** Threads with random habits use one lock through every public call. */
export class Locking extends Run {
  /** What `prepare` has loaded. */
  resource = undefined;

  constructor(load, seed, subject) {
    super(load, seed);
    this.subject = subject;
    this.judge = new Judge(this.world, subject);
    this.habits = this.drawHabits();
    if (subject.isPublished) this.world.preemption = 0;
    this.world.within(this.main, () => {
      this.original = new this.main.library[subject.kind](...subject.args);
      this.handle = this.original.handle;
    });
  }

  run() {
    const { world, judge, subject } = this;
    this.populate((thread) => this.begin(thread), subject.isPublished ? undefined : (thread) => judge.kill(thread));
    world.runUntil(LENGTH + 20_000);
    const [left] = judge.requests;
    if (left) world.fail(`3. Thread ${left.thread.id} is still ${left.state} at the end.`);
    this.expectRest(() => false, 0);
    this.lastRound();
    return world;
  }

  /** Nothing has been left behind, and those who wait for a long hold sleep. */
  lastRound() {
    const { world, subject, main } = this;
    const claim = subject.claims.findLast((each) => subject.clash(each, each)) ?? subject.claims[1];
    const habit = { claims: [claim], method: "acquire", holds: 1 };
    const workers = world.threads.filter((thread) => thread !== main && !thread.isDead);
    main.after(0, () =>
      this.ask(main, { ...habit, claims: [subject.claims[0]], method: "tryAcquire", holds: 10_000 }, () => {}),
    );
    for (const thread of workers) thread.after(10, () => this.ask(thread, habit, () => {}));
    world.runUntil(world.now + (subject.isPublished ? 50 : 5000));
    const isWaiting = (thread) => this.judge.where("waiting", (request) => request.thread === thread).length > 0;
    if (!subject.isPublished) this.expectRest(isWaiting, subject.isTable ? 300 : 0);
  }

  /** One patient async habit, which is the kind that starves, and a few of any kind. */
  drawHabits() {
    const { world, subject } = this;
    const claims = world.some(subject.claims);
    const draw = () => ({
      method: world.pick(["acquire", "run", "acquireSync", "acquireSync", "runSync", "tryAcquire"]),
      claims: world.pick([claims, [world.pick(claims)]]),
      timeout: world.pick([undefined, undefined, 0, 0, 3, 20]),
      abortsAfter: world.pick([undefined, undefined, undefined, 10]),
      holds: world.pick([0, 1, 15, 15, 60]),
      gap: world.pick([0.5, 2, 2, 40]),
      prepares: subject.prepares && world.random() < 0.3,
    });
    const patient = { ...draw(), method: world.pick(["acquire", "run"]), timeout: undefined, abortsAfter: undefined };
    return [patient, patient, ...Array.from({ length: world.pick([1, 2, 4]) }, draw)];
  }

  begin(thread) {
    const { world } = this;
    for (let count = world.pick([1, 2, 2, 3]); count > 0; count--) {
      const { gap, ...habit } = world.pick(this.habits);
      this.repeat(thread, gap, (done) => this.ask(thread, habit, done));
    }
    this.maybeStallNowAndThen(thread);
    if (world.random() > 0.1) return;
    this.repeat(thread, 70, (done) => {
      world.note(thread, "inspects and closes");
      const lock = this.lockIn(thread);
      lock.inspect?.();
      lock.close();
      thread.lock = undefined;
      done();
    });
  }

  /** Now and then through a fresh copy of the handle. */
  lockIn(thread) {
    if (!thread.lock || this.world.random() < 0.2)
      thread.lock = thread.library[this.subject.kind].from({ ...this.handle });
    return thread.lock;
  }

  ask(thread, habit, done) {
    const { world, judge, subject } = this;
    const { method } = habit;
    const claim = world.pick(habit.claims);
    const isBlocking = method.endsWith("Sync");
    const timeout = isBlocking ? this.blockingTimeout(thread, habit.timeout) : habit.timeout;
    const options = isBlocking
      ? this.limits(thread, { timeout })
      : method === "tryAcquire"
        ? undefined
        : this.limits(thread, habit);
    const idleSince = judge.lastBusy;
    const own = judge.where("holding", (each) => each.thread === thread).map((each) => each.claim);
    const request = judge.ask(thread, claim, isBlocking || method === "tryAcquire");
    const name = `${method} ${Object.values(claim).map(String).join(" ")}`.replace(String(EXCLUSIVE), "EXCLUSIVE");
    // A published queue cannot keep an async request's place while its thread blocks.
    if (subject.isPublished && isBlocking && timeout !== 0) judge.forgiveOvertaking(thread);
    world.note(thread, `calls ${name}, timeout ${timeout}`);

    const end = () => {
      judge.end(request);
      done();
    };
    const fail = (error) => {
      const mayDeadlock = isBlocking && (!subject.fits(claim, own) || subject.needsRoom);
      this.expectCode(thread, error, [
        ...GAVE_UP,
        mayDeadlock && "ERR_LOCK_DEADLOCK",
        subject.needsRoom && judge.hasAnyDied && "ERR_LOCK_TOO_MANY_KEYS",
      ]);
      world.note(thread, `fails ${name}: ${error.code}`);
      // An async request may be passed while its thread is blocked.
      if (isBlocking && timeout > STALL) judge.forgiveOvertaking(thread);
      // A table cannot be read while a thread that is paused, or dead and unseen, has its guard.
      const isInTheDark =
        subject.isTable && (world.stack.length > 1 || judge.unseenDeaths > 0 || thread.stalledUntil >= request.askedAt);
      if (isBlocking && !subject.fits(claim, own) && error.code === "ERR_LOCK_TIMEOUT" && !isInTheDark)
        world.fail("7. A thread blocked on itself.");
      if (error.code === "ERR_LOCK_TIMEOUT" && (timeout === 0 || method === "tryAcquire"))
        judge.refuse(request, idleSince, isBlocking);
      if (error.code === "ERR_LOCK_TIMEOUT" && world.now < request.askedAt + timeout - 0.001 && method !== "tryAcquire")
        world.fail("4. A timeout came early.");
      end();
    };
    const enter = (hold) => {
      if (thread.isDead) return;
      world.note(thread, `holds ${name}${hold.abandoned ? ", abandoned" : ""}`);
      judge.grant(request, hold);
    };
    const leave = (hold) => {
      if (hold.abandoned && world.random() < 0.7) {
        world.note(thread, "repairs");
        judge.repair(request);
        hold.markConsistent();
      }
      world.note(thread, `releases ${name}`);
      request.state = "leaving";
    };
    const use = (hold) => {
      enter(hold);
      const ready = habit.prepares ? this.prepare(request, hold) : thread.Promise.resolve();
      const worked = ready.then(
        () => habit.holds > 0 && new thread.Promise((resolve) => thread.after(habit.holds, resolve)),
      );
      return worked.then(() => leave(hold));
    };
    const useAndRelease = (hold) =>
      use(hold).then(() => {
        hold.release();
        end();
      });
    const useBlocking = (hold) => {
      enter(hold);
      if (world.stack.length === 1 && thread !== this.main)
        world.block(thread, Math.min(habit.holds, 15), () => undefined);
      leave(hold);
    };
    const useUnlessAborted = (hold) =>
      options?.signal?.aborted ? world.fail("4. fn started after its abort.") : use(hold);

    const call = (...rest) => subject.call(this.lockIn(thread), method, claim, ...rest);
    if (method === "acquire") return call(options).then(useAndRelease, fail);
    if (method === "run") return call(useUnlessAborted, options).then(end, fail);
    let hold: unknown;
    try {
      hold = method === "runSync" ? call(useBlocking, options) : call(options);
    } catch (error) {
      return fail(error);
    }
    return hold ? useAndRelease(hold) : hold === null ? fail({ code: "ERR_LOCK_TIMEOUT" }) : end();
  }

  /** Loads take a while, and one in five fails. */
  prepare(request, hold) {
    const { thread } = request;
    const { session } = request.claim;
    const { world } = this;
    if (!hold.prepare) return thread.Promise.resolve();
    const load = (previous) => {
      if (previous !== undefined && (previous !== this.resource || previous === session))
        world.fail("prepare: previous is wrong.");
      if (this.loader && !this.loader.isDead) world.fail("prepare: two load at once.");
      if (this.judge.where("holding", (each) => each.isPrepared).length > 0)
        world.fail("prepare: it loads under a user.");
      Object.assign(this, { loader: thread, resource: undefined });
      return new thread.Promise((resolve, reject) =>
        thread.after(world.pick([0.1, 5]), () => {
          this.loader = undefined;
          if (world.random() < 0.2) return reject({ code: "aborted" });
          this.resource = session;
          resolve();
        }),
      );
    };
    const check = () => {
      if (this.resource !== session && !thread.isDead) world.fail("prepare: a holder has the wrong resource.");
      request.isPrepared = session !== EXCLUSIVE;
    };
    const options = this.limits(thread, { timeout: world.pick([undefined, 2]) });
    return hold.prepare(load, options).then(check, (error) => this.expectCode(thread, error, GAVE_UP));
  }
}
