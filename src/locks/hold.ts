import { hostProcess } from "./runtime.js";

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

/** Its fields are plain and only declared, which spares V8 a check at each use. */
export class ThreadHold implements Hold {
  declare readonly abandoned: boolean;
  declare owner: HoldOwner | undefined;
  declare [Symbol.dispose]: () => void;

  constructor(owner: HoldOwner, abandoned: boolean) {
    this.abandoned = abandoned;
    this.owner = owner;
  }

  release(): void {
    release(this);
  }

  markConsistent(): void {
    this.owner?.markConsistent();
  }
}

const release = (hold: ThreadHold): void => {
  const { owner } = hold;
  if (owner === undefined) return;
  hold.owner = undefined;
  owner.releaseHold();
};

// Where `Symbol.dispose` is missing, compilers that lower `using` look for this one.
Object.defineProperty(ThreadHold.prototype, Symbol.dispose ?? Symbol.for("Symbol.dispose"), {
  value: ThreadHold.prototype.release,
  writable: true,
  configurable: true,
});

// V8 must allocate the receiver of a method that calls `Atomics`, but not an argument. So with a bound function, Node 20
// never allocates a hold that stays in one function. Later versions have a middle tier in which binding costs far more.
if (hostProcess?.versions?.node?.startsWith("20.")) {
  Object.defineProperty(ThreadHold.prototype, "release", {
    get(this: ThreadHold): () => void {
      return release.bind(undefined, this);
    },
    set(this: ThreadHold, value: unknown): void {
      Object.defineProperty(this, "release", { value, writable: true, configurable: true });
    },
  });
}
