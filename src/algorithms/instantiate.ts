import { DoorbellMemory } from "../memory/doorbell-memory.js";
import type { Declare, Layout } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import type { Algorithm, Config, Protocol, Self } from "./algorithm.js";

/** The part of an algorithm that runs. */
export type Code = Pick<Algorithm, "cells" | "protocol" | "spinsLocally">;

/** An algorithm's cells, and the doorbells on which its waiters sleep if it has them. */
export interface Declared {
  readonly own: unknown;
  readonly doorbell: ((thread: number) => Cell) | undefined;
}

/** Without `sleeps`, a wait polls even if it is local, which is how the papers count and reason. */
export function declareCells(algorithm: Code, declare: Declare, config: Config, sleeps: boolean): Declared {
  return {
    own: algorithm.cells(declare, config),
    doorbell: sleeps && algorithm.spinsLocally ? declare.perThread("doorbell") : undefined,
  };
}

/** Thread `me`'s side of a lock. Real threads and the checker both come through here. */
export function instantiate(
  algorithm: Code,
  layout: Layout<Declared>,
  config: Config,
  memory: Memory,
  me: number,
): Protocol {
  const { own, doorbell } = layout.cells;
  let others: number[] | undefined;
  const self: Self = {
    ...config,
    me,
    get others(): readonly number[] {
      others ??= Array.from({ length: config.threads - 1 }, (_, index) => (index < me ? index : index + 1));
      return others;
    },
  };
  return algorithm.protocol(doorbell ? new DoorbellMemory(memory, layout, doorbell, me) : memory, own, self);
}
