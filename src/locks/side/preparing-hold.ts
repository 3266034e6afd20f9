import type { GroupHold, WaitOptions } from "../calls/types.js";
import { defineMethod, type HoldOwner, ThreadHold } from "./hold.js";

export type Work = Parameters<GroupHold["prepare"]>[0];

interface Preparer extends HoldOwner {
  prepare(fn: Work, options: WaitOptions | undefined): unknown;
  prepareSync(fn: Work, options: WaitOptions | undefined): void;
}

/** A `ThreadHold` with two more methods. It does not use `extends`, since calling `super` costs a twentieth of a passage. */
function defineClass(): new (owner: Preparer, told: number) => GroupHold {
  class PreparingHold {
    declare owner: Preparer | undefined;

    constructor(owner: Preparer, told: number) {
      (this as unknown as ThreadHold).begin(owner, told);
    }
  }
  const { prototype } = PreparingHold;
  Object.setPrototypeOf(prototype, ThreadHold.prototype);
  defineMethod(prototype, "prepare", async ({ owner }, fn: Work, options?: WaitOptions) => {
    await live(owner).prepare(fn, options);
  });
  defineMethod(prototype, "prepareSync", ({ owner }, fn: Work, options?: WaitOptions) =>
    live(owner).prepareSync(fn, options),
  );
  return PreparingHold as never;
}

function live(owner: Preparer | undefined): Preparer {
  if (owner === undefined) throw new TypeError("The hold has been released. Call prepare while it lasts.");
  return owner;
}

// Made by a call, so that a bundler can leave it out of a program that has no `GroupMutex`.
export const PreparingHold = /* @__PURE__ */ defineClass();
