import { Bells } from "../../memory/bells.js";
import { randomWord } from "../../platform/host.js";

const BELLS = 512;
const BYTES = Int32Array.BYTES_PER_ELEMENT;
/** Only address space is set aside. It limits recovery to the first 67 million threads of a process. */
const MOST_FATE_BYTES = 2 ** 28;
const FATE_BYTES_A_STEP = 4096;

/** A thread's fate is 0 while nothing is known, then its starter's id + 1 if it cannot outlive that thread, then this. */
const ENDED = -1;

/** The memory of a record of deaths. It survives structured clone. */
export interface DeathsData {
  readonly id: string;
  /** The count, and on other cache lines the bells. */
  readonly head: SharedArrayBuffer;
  /** One word for each thread id. Absent where no death can be proved. */
  readonly fates: SharedArrayBuffer | undefined;
}

export function newDeathsData(hasFates: boolean): DeathsData {
  return {
    id: `${randomWord()},${randomWord()}`,
    head: new SharedArrayBuffer(2 * BELLS * BYTES),
    fates: hasFates ? new SharedArrayBuffer(0, { maxByteLength: MOST_FATE_BYTES }) : undefined,
  };
}

/**
 * Which threads have stopped. Nobody keeps a list of locks: a death is written here and every sleeper is woken, and each
 * lock is then cleaned by the first thread that waits for it or comes to it.
 */
export class Deaths {
  /** One word, which changes after each death. */
  readonly count: Int32Array;
  readonly bells: Bells;
  private readonly fates: Int32Array;

  constructor(readonly data: DeathsData) {
    this.count = new Int32Array(data.head, 0, 1);
    this.bells = new Bells(new Int32Array(data.head, BELLS * BYTES));
    this.fates = new Int32Array(data.fates ?? new ArrayBuffer(0));
  }

  hasEnded(threadId: number): boolean {
    const fate = threadId < this.fates.length ? Atomics.load(this.fates, threadId) : 0;
    return fate === ENDED || (fate > 0 && this.hasEnded(fate - 1));
  }

  noteStart(threadId: number, starterId: number): void {
    this.write(threadId, starterId + 1);
  }

  noteEnd(threadId: number): void {
    this.write(threadId, ENDED);
    this.announce();
  }

  learnFrom(other: Deaths): void {
    let isNews = false;
    for (let threadId = 0; threadId < other.fates.length; threadId++) {
      if (this.write(threadId, Atomics.load(other.fates, threadId))) isNews = true;
    }
    if (isNews) this.announce();
  }

  private announce(): void {
    Atomics.add(this.count, 0, 1);
    this.bells.ringAll();
  }

  /** True if that was news. */
  private write(threadId: number, fate: number): boolean {
    if (fate === 0 || !this.makeRoomFor(threadId)) return false;
    if (fate === ENDED) return Atomics.exchange(this.fates, threadId, ENDED) !== ENDED;
    return Atomics.compareExchange(this.fates, threadId, 0, fate) === 0;
  }

  private makeRoomFor(threadId: number): boolean {
    try {
      const bytes = Math.ceil(((threadId + 1) * BYTES) / FATE_BYTES_A_STEP) * FATE_BYTES_A_STEP;
      if (threadId >= this.fates.length) this.data.fates?.grow(bytes);
    } catch {
      // Another thread has grown it further, or it is at its limit.
    }
    return threadId < this.fates.length;
  }
}
