import { EXCLUSIVE_SESSION } from "../algorithms/algorithm.js";
import type { Name } from "../algorithms/parts/names.js";
import type { Declare } from "../memory/layout.js";
import { type Cell, GAVE_UP, type Memory } from "../memory/memory.js";
import { declareNames, hasName, writeName } from "./name-cells.js";

/*
 *   cell       value                 meaning
 *   preparer   0                     nobody is preparing
 *              slot + 1              that thread is, and only it may write the other cells
 *   name       the key NOTHING       nothing is prepared: set before the work starts
 *              a session's           that session is: written after the work has ended
 *
 * Every caller holds the lock, so all that overlap want the same session, and once it is prepared nothing is written
 * until they have all left. A death between any two accesses leaves the resource whole or the key at NOTHING.
 */
const NOBODY = 0;
/** No request for `EXCLUSIVE` ever counts as prepared, so its key is free to mean this. */
export const NOTHING = EXCLUSIVE_SESSION;

export interface PreparationCells {
  readonly preparer: Cell;
  readonly name: Cell;
}

export function declarePreparation(declare: Declare, tailWords: number): PreparationCells {
  return {
    preparer: declare.global("preparer"),
    name: declareNames(declare, "prepared", 1, tailWords, NOTHING)(0),
  };
}

export type Need = "prepared" | "to-prepare" | "gave-up";

/** Which session the resource behind a `GroupMutex` is set up for, and who is changing that. */
export class Preparation {
  constructor(
    private readonly memory: Memory,
    private readonly cells: PreparationCells,
    private readonly me: number,
  ) {}

  isPrepared(name: Name): boolean {
    return name.key !== NOTHING && hasName(this.memory, this.cells.name, name);
  }

  isMine(): boolean {
    return this.memory.load(this.cells.preparer) === this.me + 1;
  }

  /** Waits until the session is prepared or it falls to the caller, who must then call `finish`. */
  wait(name: Name): Need {
    const { memory, cells } = this;
    const round = (): Need | undefined => {
      if (memory.fold(() => this.isPrepared(name))) return "prepared";
      const preparer = memory.compareAndSwap(cells.preparer, NOBODY, this.me + 1);
      if (preparer !== NOBODY) {
        return memory.sleep(cells.preparer, preparer, Number.POSITIVE_INFINITY, true) === GAVE_UP
          ? "gave-up"
          : undefined;
      }
      if (!memory.fold(() => this.isPrepared(name))) return "to-prepare";
      this.finish(undefined);
      return "prepared";
    };
    return memory.iterate<Need | undefined>(undefined, round, (need) => need !== undefined) as Need;
  }

  /** Just before the work. Returns the key of what was prepared until now, whose tail still stands. */
  begin(): number {
    return this.memory.exchange(this.cells.name, NOTHING);
  }

  /** `prepared` is undefined if the work failed, or never began. */
  finish(prepared: Name | undefined): void {
    const { memory, cells } = this;
    if (prepared !== undefined) writeName(memory, cells.name, prepared);
    memory.store(cells.preparer, NOBODY);
    memory.notify(cells.preparer);
  }

  /** Safe to cut short and run again. It notifies in any case, since the dead thread may have stopped just short of that. */
  recover(): void {
    const { memory, cells } = this;
    memory.fold(() => void memory.compareAndSwap(cells.preparer, this.me + 1, NOBODY));
    memory.notify(cells.preparer);
  }
}
