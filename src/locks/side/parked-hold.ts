import { deathsIn } from "../../algorithms/parts/damage.js";
import { EXCLUSIVE } from "../calls/session.js";
import type { Hold } from "../calls/types.js";
import type { HoldOwner, ThreadHold } from "./hold.js";
import type { LockSide } from "./lock-side.js";

/** Stands in as the owner of a `Mutex`'s hold while that waits on a `Condition`, without the lock. */
export class ParkedHold implements HoldOwner {
  private readonly hold: ThreadHold;
  private readonly lock: LockSide;
  private deaths = 0;

  /** Only checks. A hold from another build of the library is as good as one from this. */
  constructor(hold: Hold) {
    this.hold = hold as ThreadHold;
    this.lock = this.hold?.owner as LockSide;
    if (this.lock?.shared?.shape.kind !== "Mutex") {
      throw new TypeError("hold must be the hold of a Mutex, not released and not waiting already.");
    }
    this.lock.open();
  }

  /** Gives the lock up. */
  park(): void {
    this.deaths = deathsIn(this.lock.readDamage());
    this.hold.owner = this;
    this.lock.releaseHold();
  }

  async takeBack(): Promise<void> {
    try {
      if (this.hold.owner === this) this.adopt(await this.lock.request(EXCLUSIVE, undefined));
    } finally {
      this.end();
    }
  }

  takeBackSync(): void {
    try {
      this.adopt(this.lock.acquireSync(EXCLUSIVE, undefined));
    } finally {
      this.end();
    }
  }

  /** The hold has no lock to give up, and will not take it back. */
  releaseHold(): void {}
  markRepaired(): void {}

  private adopt(taken: Hold): void {
    const { hold } = this;
    const fresh = taken as ThreadHold;
    if (hold.owner !== this) {
      fresh.release();
      return;
    }
    hold.told = this.lock.readDamage();
    hold.abandoned = fresh.abandoned || deathsIn(hold.told) !== this.deaths;
    hold.owner = fresh.owner;
    fresh.owner = undefined;
  }

  /** If the lock could not be taken back, the hold is over. */
  private end(): void {
    if (this.hold.owner === this) this.hold.owner = undefined;
  }
}
