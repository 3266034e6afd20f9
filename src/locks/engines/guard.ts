import type { LeaseCells } from "../../algorithms/group/lease/cells.js";
import { resumeLease } from "../../algorithms/group/lease/lease.js";
import { LEASE, SOLE } from "../../algorithms/group/lease/word.js";
import { NO_TAIL } from "../../algorithms/parts/names.js";
import type { Arrival } from "../../memory/async-memory.js";
import type { Cell } from "../../memory/memory.js";
import { deadlineAfter } from "../../platform/time.js";
import { EXCLUSIVE } from "../calls/session.js";
import { LeaseEngine } from "./lease-engine.js";
import type { SharedLock } from "./shared-lock.js";

/** The mutex around a table: `lease`, in the table's own memory. No call holds it for longer than its own accesses. */
export class GuardEngine {
  private readonly engine: LeaseEngine;
  private readonly word: Cell;

  constructor(
    private readonly shared: SharedLock,
    readonly slot: number,
  ) {
    this.engine = new LeaseEngine(shared, slot, { session: undefined, tail: NO_TAIL });
    this.word = (shared.cells.own as LeaseCells).word(slot);
  }

  /** Blocks for up to `patience` ms. An async entry that is under way is withdrawn. */
  enter(patience: number): boolean {
    const { engine } = this;
    // Every request is for one session, so any lease in the slot will do.
    if (resumeLease(this.shared.memory, this.word, LEASE | SOLE)) return true;
    engine.withdraw();
    try {
      return engine.enter(EXCLUSIVE, deadlineAfter(patience));
    } catch (error) {
      engine.abandonEntry();
      throw error;
    }
  }

  /** Does nothing if an async entry is under way already. */
  startEntering(arrive: Arrival): void {
    if (this.engine.pending !== undefined) return;
    if (resumeLease(this.shared.memory, this.word, LEASE | SOLE)) arrive(true);
    else this.engine.startEntering(EXCLUSIVE, arrive);
  }

  exit(): void {
    this.engine.lease.exit();
  }

  withdraw(): void {
    this.engine.withdraw();
  }

  /** After an error or a death, inside or on the way in. */
  reset(): void {
    this.engine.abandonEntry();
  }
}
