import type { Algorithm } from "../../src/algorithms/algorithm.js";
import { COUNTER_LIMIT } from "../../src/algorithms/algorithm.js";
import { Execution, type PassageRecord } from "../../src/model/index.js";

/** Threads that each make one request, for a fixed session, and move only when told to. */
class Cast {
  readonly execution: Execution;
  readonly threads: readonly number[];
  /** More steps than a thread needs to get anywhere, unless it is being kept waiting. */
  private readonly patience: number;

  constructor(algorithm: Algorithm, sessions: readonly number[]) {
    this.execution = new Execution(algorithm, {
      threads: sessions.length,
      sessionsOf: sessions.map((session) => [session]),
      passages: 1,
      aborts: false,
      counterLimit: COUNTER_LIMIT,
    });
    this.threads = [...sessions.keys()];
    this.patience = 300 + 10 * sessions.length;
  }

  /** False if the thread is kept waiting instead. */
  reaches(thread: number, phase: "waiting" | "critical" | "idle"): boolean {
    return this.execution.runUntil(thread, phase, this.patience);
  }

  runTo(thread: number, phase: "waiting" | "critical" | "idle"): void {
    if (!this.reaches(thread, phase)) throw new Error(`Thread ${thread} never became ${phase}.`);
  }

  /** Stops just short of the thread's next write to its own cell of that name. */
  runToWrite(thread: number, cell: string): void {
    const isThere = (): boolean => {
      const { pending } = this.execution.thread(thread);
      return pending?.operation === "store" && pending.name === `${cell}[${thread}]`;
    };
    if (isThere() || this.execution.runUntil(thread, isThere, this.patience)) return;
    throw new Error(`Thread ${thread} never came to write ${cell}.`);
  }

  runThroughWrite(thread: number, cell: string): void {
    this.runToWrite(thread, cell);
    this.execution.step(thread);
  }

  /** Lets `threads` in, and out again, in as few batches as the lock allows. Returns those batches in order. */
  drain(threads: readonly number[]): number[][] {
    const batches: number[][] = [];
    for (let waiting = threads; waiting.length > 0; ) {
      const batch = this.admit(waiting);
      if (batch.length === 0) throw new Error("Nobody who is left can get in.");
      for (const thread of batch) this.runTo(thread, "idle");
      waiting = waiting.filter((thread) => !batch.includes(thread));
      batches.push(batch);
    }
    return batches;
  }

  /** Goes round twice, since one thread's steps can clear the way for an earlier one. */
  private admit(threads: readonly number[]): number[] {
    const isInside = (thread: number): boolean => this.execution.thread(thread).phase === "critical";
    for (const thread of [...threads, ...threads]) if (!isInside(thread)) this.reaches(thread, "critical");
    return threads.filter(isInside);
  }

  passageOf(thread: number): PassageRecord {
    return this.execution.passages.find((passage) => passage.thread === thread) as PassageRecord;
  }
}

/**
 * Danek and Hadzilacos, section 2.3. One thread holds the lock until all the others wait for the other session. Returns
 * the DSM references of its passage and of its exit alone, and how many of the others can then get in together.
 */
export function lowerBound(algorithm: Algorithm, threads: number): { passage: number; exit: number; admitted: number } {
  const cast = new Cast(algorithm, [1, ...Array<number>(threads - 1).fill(2)]);
  const waiters = cast.threads.slice(1);
  cast.runTo(0, "critical");
  for (const waiter of waiters) {
    if (cast.reaches(waiter, "critical")) throw new Error(`Thread ${waiter} got in beside a conflicting thread.`);
  }
  const entry = cast.passageOf(0).dsm;
  cast.runTo(0, "idle");
  const passage = cast.passageOf(0).dsm;
  const admitted = waiters.filter((waiter) => cast.reaches(waiter, "critical")).length;
  return { passage, exit: passage - entry, admitted };
}

/**
 * He (2014), section 4.1.2, for `hadzilacos` and `jpt`. All threads conflict and arrive together, and before each one's
 * entry the highest gives way to every other that is left. Returns the highest thread's cache-coherent references, and
 * how often it gave way.
 */
export function quadraticSchedule(algorithm: Algorithm, threads: number): { references: number; gaveWay: number } {
  const cast = new Cast(
    algorithm,
    Array.from({ length: threads }, (_, thread) => thread + 1),
  );
  const victim = threads - 1;
  const flipBit = (thread: number): void => cast.runThroughWrite(thread, "competing");
  let gaveWay = 0;

  // Everybody notes every turn before any turn moves, so nobody has to wait for an earlier thread.
  for (const thread of cast.threads) cast.execution.step(thread);
  for (const thread of cast.threads) cast.runToWrite(thread, "turn");
  for (const thread of cast.threads) cast.runTo(thread, "waiting");

  for (let winner = 0; winner < victim; winner++) {
    for (const thread of cast.threads.slice(winner)) cast.runToWrite(thread, "competing");
    for (let blocker = victim - 1; blocker >= winner; blocker--) {
      flipBit(blocker);
      if (blocker + 1 < victim) flipBit(blocker + 1);
      flipBit(victim);
      flipBit(victim);
      if (cast.execution.read(`competing[${victim}]`) === 0) gaveWay++;
    }
    cast.runTo(winner, "idle");
  }
  cast.runTo(victim, "idle");
  return { references: cast.passageOf(victim).cc, gaveWay };
}

/**
 * Danek and Hadzilacos, section 2.2, for their figures 2 and 3. A group arrives together, sees one conflicting thread,
 * and queues ahead of it. Returns the size of each batch in which the group goes through.
 */
export function groupBehindOneRival(algorithm: Algorithm, groupSize: number): number[] {
  const cast = new Cast(algorithm, [...Array<number>(groupSize).fill(1), 2]);
  const rival = groupSize;
  const isPublic = (thread: number): boolean => cast.execution.read(`status[${thread}]`) !== 0;

  // Each takes its snapshot, if the algorithm has one, before any shows its session.
  for (const thread of cast.threads) cast.runToWrite(thread, "status");
  cast.execution.step(rival);
  if (!isPublic(rival)) throw new Error("The rival did not show its session.");
  for (const thread of cast.threads) cast.runTo(thread, "waiting");

  return cast.drain(cast.threads.slice(0, groupSize)).map((batch) => batch.length);
}

/** The sessions of the six processes in Chu's test, which she calls i to n. */
export const CHU_SESSIONS = [1, 1, 2, 2, 1, 2] as const;

/** Each thread arrives once the last has got as far as it can. Returns those that are inside together, in order. */
export function admissionOrder(algorithm: Algorithm, sessions: readonly number[]): number[][] {
  const cast = new Cast(algorithm, sessions);
  return cast.drain(cast.threads);
}
