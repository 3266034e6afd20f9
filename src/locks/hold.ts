/** The right to be in the critical section. Release it, or declare it with `using`. */
export interface Hold extends Disposable {
  /** Ends the hold. A second call does nothing. */
  release(): void;
  /** A thread died holding the lock before this hold began, so the data may be half-written. */
  readonly abandoned: boolean;
  /** Says that the data has been repaired: later holds are not `abandoned`. Does nothing after `release`. */
  markConsistent(): void;
}

export interface HoldOwner {
  releaseHold(): void;
  markConsistent(): void;
}

/** Its fields are plain and only declared, which lets V8 do without the object in a tight loop. */
export class ThreadHold implements Hold {
  declare readonly abandoned: boolean;
  declare private owner: HoldOwner | undefined;
  declare [Symbol.dispose]: () => void;

  constructor(owner: HoldOwner, abandoned: boolean) {
    this.abandoned = abandoned;
    this.owner = owner;
  }

  release(): void {
    const owner = this.owner;
    if (owner === undefined) return;
    this.owner = undefined;
    owner.releaseHold();
  }

  markConsistent(): void {
    this.owner?.markConsistent();
  }
}

// Where `Symbol.dispose` is missing, compilers that lower `using` look for this one.
Object.defineProperty(ThreadHold.prototype, Symbol.dispose ?? Symbol.for("Symbol.dispose"), {
  value: ThreadHold.prototype.release,
  writable: true,
  configurable: true,
});
