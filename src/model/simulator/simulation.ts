import type { Cell } from "../../memory/memory.js";
import { Random } from "../random.js";
import type { Instance } from "../run/instance.js";
import { Machine, type Performed, type Step } from "../run/machine.js";
import type { Decide } from "../run/moves.js";
import type { Opening } from "../run/program.js";
import { addTo, isRead } from "../run/remote-references.js";
import { Mark } from "../run/thread-state.js";
import { Agenda } from "./agenda.js";
import { Interconnect } from "./interconnect.js";
import { SpinDetector } from "./spin-detector.js";
import type { Workload } from "./workload.js";

/** Breaks ties between timed steps by chance, and keeps a step that costs nothing from stopping the clock. */
const JITTER = 1e-6;

/** A thread's passage under way, or its latest. */
export class Actor {
  session = 0;
  /** The length of this thread's critical sections. */
  critical = 0;
  /** Remote references so far. */
  references = 0;
  requestedAt = 0;
  enteredAt = 0;
  turnEnd: number | undefined;
  /** The start of its next step, worked out early because the access decides how long the step takes. */
  opening: Opening | undefined;
  /** True if that access is remote, and has yet to queue for the interconnect. */
  needsChannel = false;
  /** While it is parked: the loop that it would be repeating, and since when. */
  spin: readonly Performed[] | undefined;
  parkedAt = 0;
  readonly detector = new SpinDetector();
}

/**
 * Runs threads on a clock. Untimed, each waits an exponential time between its steps, which is the same as choosing
 * uniformly among them. A spinning thread is parked until a cell that it reads is written, and is then charged for the
 * remote references that it would have made meanwhile, so waiting costs the simulation nothing. Under a limit on
 * bandwidth a remote spin really runs, since it holds up the others.
 */
export class Simulation {
  now = 0;
  spunRemotely = false;
  readonly machine: Machine;
  readonly actors: Actor[];
  private readonly random: Random;
  private readonly agenda: Agenda;
  private readonly interconnect: Interconnect | undefined;
  private readonly parked = new Map<Cell, Set<number>>();
  private readonly requesters: number[];

  constructor(
    private readonly instance: Instance,
    private readonly workload: Workload,
  ) {
    const { threads } = instance.bounds;
    this.machine = new Machine(instance);
    this.actors = Array.from({ length: threads }, () => new Actor());
    this.random = new Random(workload.seed);
    this.agenda = new Agenda(threads);
    const { costs, bandwidth, critical, spread } = workload;
    // A thread makes one access at a time, so more channels than threads would stand idle.
    if (costs && bandwidth) this.interconnect = new Interconnect(Math.min(bandwidth, threads), costs.remote);
    for (const actor of this.actors) {
      actor.critical = spread ? critical * (1 + spread * (2 * this.random.fraction() - 1)) : critical;
    }
    this.requesters = [...this.actors.keys()].filter((thread) => instance.sessionsOf(thread).length > 0);
    if (workload.load === "alone") this.request(this.random.pick(this.requesters));
    else for (const thread of this.requesters) this.request(thread);
  }

  /** Undefined if no thread can move. Call `plan` with the step before asking for another. */
  step(): Step | undefined {
    const { machine } = this;
    const thread = this.takeNext();
    if (thread === undefined) return undefined;
    const actor = this.actors[thread] as Actor;
    const decide = this.clockOf(actor);
    const opening = actor.opening ?? (machine.open(thread, actor.session, decide) as Opening);
    actor.opening = undefined;
    const step = machine.commit(thread, opening.access, machine.close(thread, opening, decide));
    if (step.access?.[this.workload.model]) actor.references++;
    if (step.marks & Mark.ENTER) actor.enteredAt = this.now;
    return step;
  }

  /** Moves the clock on to the next complete access, and queues those that become ready on the way. */
  private takeNext(): number | undefined {
    for (let thread = this.agenda.take(); thread !== undefined; thread = this.agenda.take()) {
      this.now = this.agenda.timeOf(thread);
      const actor = this.actors[thread] as Actor;
      if (!this.interconnect || !actor.needsChannel) return thread;
      actor.needsChannel = false;
      this.agenda.set(thread, this.interconnect.carry(this.now));
    }
    return undefined;
  }

  /** Decides when the thread that took `step` moves again, and those that the step has roused. */
  plan(step: Step): void {
    const { thread, state, access } = step;
    const actor = this.actors[thread] as Actor;
    if (access?.after !== undefined && (access.after !== access.before || this.workload.model === "cc")) {
      for (const spinner of this.parked.get(access.cell) ?? []) this.unpark(spinner);
    }
    for (const sleeper of step.woke) this.schedule(sleeper, 0);

    const spin = actor.detector.observe(step, this.machine.words);
    const spinsRemotely = spin !== undefined && this.remoteIn(spin) > 0;
    if (spinsRemotely) this.spunRemotely = true;
    if (spin && !(spinsRemotely && this.interconnect)) this.park(thread, spin);
    else if (state.rest === "asleep") this.setAlarm(thread, state.pending?.second as number);
    else if (state.phase === "critical") this.schedule(thread, actor.critical);
    else if (state.phase !== "idle") this.schedule(thread, 0);
    else this.request(this.workload.load === "alone" ? this.random.pick(this.requesters) : thread);
  }

  private request(thread: number): void {
    const actor = this.actors[thread] as Actor;
    const idle = this.random.exponential(this.workload.idle);
    actor.session = this.random.pick(this.instance.sessionsOf(thread));
    actor.references = 0;
    actor.requestedAt = this.now + idle;
    actor.turnEnd = undefined;
    this.schedule(thread, idle);
  }

  /** An access takes effect when it is complete. */
  private schedule(thread: number, delay: number): void {
    const { machine, random } = this;
    const { costs, model } = this.workload;
    let duration: number;
    if (costs) {
      const actor = this.actors[thread] as Actor;
      actor.opening = machine.open(thread, actor.session, this.clockOf(actor, delay));
      const access = actor.opening?.access;
      const isRemote = access !== undefined && machine.references.isRemote(model, thread, access);
      actor.needsChannel = isRemote && this.interconnect !== undefined;
      const cost = access === undefined || actor.needsChannel ? 0 : costs[isRemote ? "remote" : "local"];
      duration = cost + JITTER * (costs.local + costs.remote) * random.fraction();
    } else duration = random.exponential(1);
    this.agenda.set(thread, this.now + delay + duration);
  }

  private clockOf(actor: Actor, delay = 0): Decide {
    return () => {
      actor.turnEnd ??= this.now + delay + this.workload.turn;
      return this.now + delay >= actor.turnEnd;
    };
  }

  private setAlarm(thread: number, limit: number): void {
    if (!this.machine.programOf(thread).mustMove(this.machine.stateOf(thread))) return;
    const { turnEnd = 0 } = this.actors[thread] as Actor;
    const timeUp = this.now + limit * this.workload.turn;
    // The algorithm hears 1 ms for whatever is left of its turn.
    this.agenda.set(thread, limit === 1 && turnEnd > this.now ? turnEnd : timeUp);
  }

  private park(thread: number, spin: readonly Performed[]): void {
    const actor = this.actors[thread] as Actor;
    actor.spin = spin;
    actor.parkedAt = this.now;
    for (const { cell } of spin) addTo(this.parked, cell, thread);
  }

  private unpark(thread: number): void {
    const actor = this.actors[thread] as Actor;
    const spin = actor.spin as readonly Performed[];
    for (const { cell } of spin) this.parked.get(cell)?.delete(thread);
    actor.spin = undefined;
    const remote = this.remoteIn(spin);
    const { local, remote: remoteCost } = this.workload.costs ?? { local: 1, remote: 1 };
    const period = remote * remoteCost + (spin.length - remote) * local;
    // Rounding by chance keeps the mean right when the waits are short.
    if (remote > 0 && period > 0) {
      actor.references += Math.floor((remote * (this.now - actor.parkedAt)) / period + this.random.fraction());
    }
    this.schedule(thread, 0);
  }

  /** In each round after the first, when every read finds a valid copy. */
  private remoteIn(spin: readonly Performed[]): number {
    return spin.filter((access) => (this.workload.model === "dsm" ? access.dsm : !isRead(access))).length;
  }
}
