import { builtin, hostProcess, LAYOUT_VERSION, oncePerThread, randomWord } from "../../platform/host.js";
import { Deaths, type DeathsData, newDeathsData } from "./deaths.js";

const threads = builtin("node:worker_threads");

/** Deno reports a worker's exit while it still runs, and a browser never reports it. */
export const canProveDeath: boolean = threads !== undefined && !("Deno" in globalThis);
/** Node stops a worker's own workers before it reports that worker's exit. */
const stopsDescendants: boolean = canProveDeath && hostProcess?.versions?.bun === undefined;

const HERITAGE = `group-mutex.${LAYOUT_VERSION}`;
const MOST_OTHER_RECORDS = 256;

/** What a worker is born with, as environment data. One that does not load the library passes it on unchanged. */
interface Heritage {
  readonly deaths: DeathsData;
  /** Gets the id of the worker that this was made for, as soon as that has one. */
  readonly heir: Int32Array;
  /** The file of `group-mutex/debug`, if that is loaded. */
  readonly debugFile: string | undefined;
}

/**
 * Who this thread is, and what it knows of the others.
 *
 * A process normally has one record of deaths, which each thread passes to its workers. A worker that is older than the
 * library has to start another. So a handle carries its maker's record, and a thread writes to all that it has met.
 */
class ThisThread {
  /** As in `worker_threads`. A browser's threads have none, and get a random one. */
  readonly id: number = threads?.threadId ?? randomWord() >>> 2;
  readonly token: number = randomWord();
  /** Counts up, for names that must differ. */
  serial = 0;
  /** Both set by `group-mutex/debug`: its own file, and what it does with the side of each lock made or attached. */
  debugFile: string | undefined;
  onLock: ((side: object) => void) | undefined;
  private own: Deaths | undefined;
  private readonly others = new Map<string, Deaths>();
  private heir: Int32Array | undefined;

  constructor() {
    if (!canProveDeath) return;
    const heritage = threads?.getEnvironmentData(HERITAGE) as Heritage | undefined;
    if (heritage !== undefined) {
      this.own = new Deaths(heritage.deaths);
      this.debugFile = heritage.debugFile;
      const ancestor = Atomics.load(heritage.heir, 0);
      if (ancestor > 0 && ancestor < this.id && stopsDescendants) this.own.noteStart(this.id, ancestor);
    }
    this.bequeath();
  }

  /** Made at first use, since a page without the right headers can load the library but has no shared memory. */
  get deaths(): Deaths {
    this.own ??= new Deaths(newDeathsData(canProveDeath));
    return this.own;
  }

  /** The record that came with a handle. */
  meet(data: DeathsData): Deaths {
    const { deaths, others } = this;
    const known = data.id === deaths.data.id ? deaths : others.get(data.id);
    if (known !== undefined) return known;
    const other = new Deaths(data);
    other.learnFrom(deaths);
    if (others.size === MOST_OTHER_RECORDS) others.delete(others.keys().next().value as string);
    others.set(data.id, other);
    return other;
  }

  /** Call while the worker is being constructed, before another can be. */
  noteStart(workerId: number): void {
    if (!stopsDescendants) return;
    Atomics.store(this.heir as Int32Array, 0, workerId);
    this.bequeath();
    for (const record of [this.deaths, ...this.others.values()]) record.noteStart(workerId, this.id);
  }

  noteEnd(workerId: number): void {
    for (const record of [this.deaths, ...this.others.values()]) record.noteEnd(workerId);
  }

  /** Sets what the next worker is born with. */
  bequeath(): void {
    this.heir = new Int32Array(new SharedArrayBuffer(4));
    const heritage: Heritage = { deaths: this.deaths.data, heir: this.heir, debugFile: this.debugFile };
    threads?.setEnvironmentData(HERITAGE, heritage);
  }
}

export const thisThread = oncePerThread("thread", () => new ThisThread());
