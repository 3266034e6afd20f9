import { isDamaged } from "../../algorithms/parts/damage.js";
import type { Hold } from "../calls/types.js";

export const UNDAMAGED = 0;
/** Told while a death may be unreported. It counts as damage, and matches no damage word, so it repairs none. */
export const UNKNOWN_DAMAGE = -1;

export interface HoldOwner {
  releaseHold(): void;
  markRepaired(told: number): void;
}

/** Defines a method that still knows its hold when it is taken off it, as in `({ prepare }) => prepare(load)`. */
export function defineMethod<Self>(
  prototype: Self,
  name: PropertyKey,
  method: (hold: Self, ...rest: never[]) => unknown,
): void {
  Object.defineProperty(prototype, name, {
    configurable: true,
    get(this: Self | undefined): unknown {
      return this === undefined ? unbound(method) : method.bind(undefined, this);
    },
    set(this: object, value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true, configurable: true });
    },
  });
}

/** A test's spy reads a method with no hold, and then assigns its own. */
function unbound<Self>(method: (hold: Self, ...rest: never[]) => unknown): () => unknown {
  return function (this: Self, ...rest: never[]): unknown {
    return method(this, ...rest);
  };
}

export class ThreadHold<Owner extends HoldOwner = HoldOwner> implements Hold {
  declare abandoned: boolean;
  /** Undefined once released. */
  declare owner: Owner | undefined;
  /** The lock's damage word when the hold began. */
  declare told: number;
  declare release: () => void;
  declare markConsistent: () => void;
  declare [Symbol.dispose]: () => void;

  constructor(owner: Owner, told: number) {
    this.begin(owner, told);
  }

  begin(owner: Owner, told: number): void {
    this.abandoned = isDamaged(told);
    this.owner = owner;
    this.told = told;
  }

  end(hold: ThreadHold): void {
    const { owner } = hold;
    if (owner === undefined) return;
    hold.owner = undefined;
    owner.releaseHold();
  }
}

const { prototype } = ThreadHold;
defineMethod(prototype, "markConsistent", (hold) => hold.owner?.markRepaired(hold.told));

/**
 * Where this is called at once, V8 allocates neither the function nor the hold. For that the hold must be an argument, and
 * the function must come from the prototype: a bundler may turn any constant into a variable.
 */
function getRelease(this: ThreadHold | undefined): unknown {
  return this === undefined ? unbound(prototype.end) : this.end.bind(undefined, this);
}

// Where `Symbol.dispose` is missing, compilers that lower `using` look for this one.
for (const name of ["release", Symbol.dispose ?? Symbol.for("Symbol.dispose")]) {
  defineMethod(prototype, name, prototype.end);
  Object.defineProperty(prototype, name, { get: getRelease });
}
