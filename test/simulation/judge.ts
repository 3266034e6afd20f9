/** How long a request may wait with nothing in its way, in ms. A polling waiter naps for up to 4. */
const PROMPTLY = 12;
/** How long a free lock may be kept for a stalled thread's request, the first time. */
const GRACE = 110;
const graceAfter = (stalls) => GRACE * 2 ** Math.min(stalls - 1, 10);
/** In how many turns a request may see one that came more than `PROMPTLY` later go in against it. */
const MOST_OVERTAKEN = 8;
const TURN = 1;

/** Holds the lock to its seven promises, knowing only what its callers see. */
export class Judge {
  /** Each is `{ thread, claim, state }`, and its state goes from waiting through holding to leaving. */
  requests = new Set();
  /** Of holders, with when each was killed and when that was seen. */
  deaths = [];
  unseenDeaths = 0;
  hasAnyDied = false;
  /** When the lock was last held, asked for by a running thread, or changed by a death. */
  lastBusy = 0;

  constructor(world, subject) {
    Object.assign(this, { world, subject });
    world.onTick = () => this.audit();
  }

  where(state, test = () => true) {
    return [...this.requests].filter((request) => request.state === state && test(request));
  }

  ask(thread, claim, isBlocking) {
    const { now } = this.world;
    const request = {
      thread,
      claim,
      isBlocking,
      state: "waiting",
      askedAt: now,
      firstAt: now,
      excusedAt: now,
      overtaken: 0,
    };
    this.requests.add(request);
    this.audit();
    return request;
  }

  end(request) {
    this.audit();
    this.requests.delete(request);
  }

  grant(request, hold) {
    const { world, subject } = this;
    const { thread, claim } = request;
    this.audit();
    const held = this.where("holding").map((each) => each.claim);
    if (!subject.fits(claim, held)) world.fail(`1. Exclusion: thread ${thread.id} went in against a holder.`);
    // A blocking call joins its own thread's hold, whoever waits.
    const joins = request.isBlocking && this.where("holding", (each) => each.thread === thread).length > 0;
    Object.assign(request, { state: "holding", grantedAt: world.now, abandoned: hold.abandoned });

    const unrepaired = (death) =>
      death.seenAt < request.askedAt && !death.isRepaired && subject.isDamagedBy(claim, death.claim);
    if (!hold.abandoned && this.deaths.some(unrepaired))
      world.fail(`5. A death was not reported to thread ${thread.id}.`);
    if (hold.abandoned && !this.hasAnyDied) world.fail("5. A hold is abandoned, but nobody has died.");

    // In a table, async requests step back for as long as their thread blocks.
    const hasSteppedBack = (other) => subject.isTable && !other.isBlocking && world.stack.includes(other.thread);
    // A thread that blocks inside a hold has stalled its async requests, on which those behind them rely to end the turn.
    const isInBlockingHold = (other) =>
      other.thread !== thread &&
      hasSteppedBack(other) &&
      this.where("holding", (each) => each.thread === other.thread && each.isBlocking).length > 0;
    const isBehindStall = (other) =>
      this.where("waiting", isInBlockingHold).some(
        (each) => each.askedAt < other.askedAt && subject.mayQueueBehind(other.claim, each.claim),
      );
    const isOvertaken = (other) =>
      other.thread !== thread &&
      !hasSteppedBack(other) &&
      !isBehindStall(other) &&
      other.firstAt + PROMPTLY < request.askedAt &&
      subject.clash(claim, other.claim);
    for (const other of joins ? [] : this.where("waiting", isOvertaken)) {
      world.note(other.thread, "is overtaken");
      if (world.now < other.overtakenAt + TURN) continue;
      other.overtakenAt = world.now;
      if (++other.overtaken > MOST_OVERTAKEN)
        world.fail(`3. Starvation: thread ${other.thread.id} has waited since ${other.askedAt}.`);
    }
  }

  forgiveOvertaking(thread) {
    const fresh = { firstAt: this.world.now, overtaken: 0 };
    for (const request of this.where("waiting", (each) => each.thread === thread)) Object.assign(request, fresh);
  }

  repair(request) {
    const covers = (death) =>
      death.killedAt <= request.grantedAt && this.subject.isDamagedBy(request.claim, death.claim);
    if (request.abandoned) for (const death of this.deaths.filter(covers)) death.isRepaired = true;
  }

  /** Returns what to call when the death has been seen. */
  kill(thread) {
    const own = [...this.requests].filter((request) => request.thread === thread);
    const deaths = own
      .filter(({ state }) => state === "holding")
      .map(({ claim }) => ({ claim, killedAt: this.world.now }));
    for (const request of own) this.requests.delete(request);
    this.deaths.push(...deaths);
    this.hasAnyDied = true;
    this.unseenDeaths++;
    return () => {
      this.audit();
      this.unseenDeaths--;
      for (const death of deaths) death.seenAt = this.world.now;
    };
  }

  /** A try has failed. `idleSince` is `lastBusy` from before it. Only a blocking one goes ahead of its thread's requests. */
  refuse(request, idleSince, goesAhead) {
    const { world, subject } = this;
    const others = [...this.requests].filter((other) => other !== request);
    if (world.stack.length > 1 || this.unseenDeaths > 0 || request.hadCompany || subject.isPublished) return;
    const isAheadInItsThread = ({ thread, state, claim }) =>
      thread === request.thread &&
      state === "waiting" &&
      (!subject.isTable || subject.mayQueueBehind(request.claim, claim));
    if (!goesAhead && others.some(isAheadInItsThread)) return;
    const stalls = Math.max(0, ...others.map(({ thread }) => thread.stalls));
    const isKeptForAnother = others.length > 0 && world.now - idleSince < graceAfter(stalls);
    if (!isKeptForAnother && others.every((other) => other.thread.isStalled)) {
      world.fail(`2. Thread ${request.thread.id} was refused a lock that has lain free since ${idleSince}.`);
    }
  }

  /** Looks for a request that waits with nothing in its way. */
  audit() {
    const { world, subject } = this;
    const { now, stack } = world;
    const all = [...this.requests];
    const inside = all.filter(({ state }) => state !== "waiting");
    const waiting = this.where("waiting");
    const isAnyonePaused = stack.length > 1 || this.unseenDeaths > 0;
    if (inside.length > 0 || isAnyonePaused) this.lastBusy = now;

    const hasOlder = new Set();
    // Those behind it sleep out its grace, as those behind a dead thread sleep until its exit is seen.
    const isAnyWaiterStalled = waiting.some(({ thread }) => thread.isStalled);
    for (const request of waiting) {
      const { thread, claim, isBlocking } = request;
      // The order holds among threads, for each one's oldest request, and only while that thread comes when it is called.
      const isBehindOwnHold = subject.isPublished && inside.some((each) => each.thread === thread);
      if (
        (hasOlder.has(thread) && !isBlocking) ||
        thread.isStalled ||
        isBehindOwnHold ||
        isAnyWaiterStalled ||
        this.unseenDeaths > 0
      )
        Object.assign(request, { firstAt: now, overtaken: 0 });
      hasOlder.add(thread);

      const isOwnThreadBlocked = !isBlocking && stack.includes(thread);
      const isHeldUp =
        !subject.fits(
          claim,
          inside.map((each) => each.claim),
        ) ||
        (subject.needsRoom && inside.length > 0);
      const rivals = all.filter(
        (other) => other !== request && other.state === "waiting" && subject.mayQueueBehind(claim, other.claim),
      );
      const isBehind = rivals.some(
        (rival) => inside.length > 0 || rival.thread.isStalled || stack.includes(rival.thread),
      );
      request.hadCompany ||= isHeldUp || isAnyonePaused || rivals.some((rival) => !rival.thread.isStalled);
      // It may be in the queue for the table's guard.
      const isBehindStall = subject.isTable && isAnyWaiterStalled;
      if (isHeldUp || isBehind || isBehindStall || isAnyonePaused || isOwnThreadBlocked || thread.isStalled)
        request.excusedAt = now;
      else if (rivals.length > 0)
        request.excusedAt = Math.max(
          request.excusedAt,
          this.lastBusy,
          ...waiting.map((each) => Math.min(each.thread.stalledUntil, now)),
        );
      if (now - request.excusedAt > PROMPTLY)
        world.fail(`2. Thread ${thread.id} waits with nothing in its way, since ${request.excusedAt}.`);
      // An awaited key takes room, even while its thread is stalled.
      const mayPass = !subject.isPublished && !subject.needsRoom;
      if (mayPass && !isOwnThreadBlocked && !thread.isStalled) this.expectPassing(request, waiting);
    }
  }

  /** A free lock is kept for stalled threads only for so long. */
  expectPassing({ thread, askedAt }, waiting) {
    const since = Math.max(this.lastBusy, askedAt, thread.stalledUntil);
    if (this.world.now - since <= GRACE) return;
    const stalled = new Set(waiting.map((each) => each.thread).filter((each) => each.stalledUntil >= since));
    const graces = [...stalled].reduce((sum, { stalls }) => sum + graceAfter(stalls), 0);
    if (this.world.now - since > graces + GRACE / 2)
      this.world.fail(`2. Thread ${thread.id} has not passed a stalled one, with the lock free since ${since}.`);
  }
}
