import { AsyncMemory } from "../../memory/async-memory.js";
import type { AtomicsMemory } from "../../memory/atomics-memory.js";
import { GAVE_UP, type Memory } from "../../memory/memory.js";
import { NEVER, now } from "../../platform/time.js";
import { type Cancel, later } from "../../platform/timers.js";
import type { Board } from "../../protocols/board.js";
import { FIRST_LOOK, nextLook } from "../../protocols/table.js";
import type { Punctuality } from "../engines/punctuality.js";
import type { TableQueue } from "./table-queue.js";

export interface LookoutOwner {
  newMemory(): AtomicsMemory;
  boardOn(memory: Memory): Board;
  serve(): void;
  serveSoon(): void;
}

/** Brings a thread back to its async requests to a table: when its doorbell rings, or one is due or should look again. */
export class Lookout<Request> {
  private sleeping: AsyncMemory | undefined = undefined;
  private timer: { readonly at: number; readonly cancel: Cancel } | undefined = undefined;
  private look = FIRST_LOOK;

  constructor(
    private readonly punctuality: Punctuality,
    private readonly owner: LookoutOwner,
  ) {}

  noteRing(): void {
    this.look = FIRST_LOOK;
  }

  /** After each look that leaves requests waiting. */
  watch(queue: TableQueue<Request>): void {
    const time = now();
    const at = Math.min(queue.nextDue, queue.hasDeferred ? time + this.look : NEVER);
    if (at < (this.timer?.at ?? NEVER)) {
      this.timer?.cancel();
      this.timer = { at, cancel: later(Math.max(Math.ceil(at - time), 1), () => this.lookAgain(queue)) };
    }
    if (this.timer !== undefined) this.punctuality.looksIn(this.timer.at - time);
    if (this.sleeping === undefined) this.sleep(queue);
  }

  stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.sleeping?.giveUp();
    this.punctuality.looksIn(NEVER);
  }

  private sleep(queue: TableQueue<Request>): void {
    const memory = new AsyncMemory(this.owner.newMemory());
    const board = this.owner.boardOn(memory);
    this.sleeping = memory;
    memory.start(
      () => board.sleep(NEVER) !== GAVE_UP,
      (isRung, error) => {
        this.sleeping = undefined;
        if (error !== undefined) queue.failAll(error);
        if (isRung || error !== undefined) this.owner.serveSoon();
      },
    );
  }

  private lookAgain(queue: TableQueue<Request>): void {
    if (queue.nextDue === NEVER) this.look = nextLook(this.look);
    this.timer = undefined;
    queue.forgetLooks();
    queue.noteChangeEverywhere();
    this.owner.serve();
  }
}
