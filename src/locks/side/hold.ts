import { isDamaged } from "../../algorithms/parts/damage.js";
import type { Hold } from "../calls/types.js";

export const UNDAMAGED = 0;
/** Told while a death may be unreported. It counts as damage, and matches no damage word, so it repairs none. */
export const UNKNOWN_DAMAGE = -1;

export interface HoldOwner {
  releaseHold(): void;
  markRepaired(told: number): void;
}

/** Each method is a closure, so that it still knows its hold in `const { release } = hold`. The rare ones are made on demand. */
export class ThreadHold<Owner extends HoldOwner = HoldOwner> implements Hold {
  declare abandoned: boolean;
  /** Undefined once released. */
  declare owner: Owner | undefined;
  /** The lock's damage word when the hold began. */
  declare told: number;
  declare release: () => void;
  declare [Symbol.dispose]: () => void;

  constructor(owner: Owner, told: number) {
    this.abandoned = isDamaged(told);
    this.owner = owner;
    this.told = told;
    this.release = () => {
      const { owner } = this;
      if (owner === undefined) return;
      this.owner = undefined;
      owner.releaseHold();
    };
  }

  get markConsistent(): () => void {
    return () => this.owner?.markRepaired(this.told);
  }

  set markConsistent(value: unknown) {
    replace(this, "markConsistent", value);
  }

  static {
    // Where `Symbol.dispose` is missing, compilers that lower `using` look for this one.
    const dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
    Object.defineProperty(ThreadHold.prototype, dispose, {
      configurable: true,
      get(this: ThreadHold): () => void {
        return this.release;
      },
      set(this: object, value: unknown): void {
        replace(this, dispose, value);
      },
    });
  }
}

/** Lets a program, or a test's spy, assign to a method as it could to a plain one. */
export function replace(hold: object, name: PropertyKey, value: unknown): void {
  Object.defineProperty(hold, name, { value, writable: true, configurable: true });
}
