import type { Declare } from "../../memory/layout.js";
import type { Memory } from "../../memory/memory.js";
import type { Company } from "../../protocols/board.js";
import { declarePermits, type PermitCells, Permits, ROWS } from "../../protocols/permits.js";
import { NO_SLOT } from "../../protocols/slots.js";
import { deadlock, timedOut } from "../calls/failures.js";
import { checkCount, checkWaitOptions, throwIfAborted, WAIT_KEYS } from "../calls/options.js";
import type { Hold, PermitOptions } from "../calls/types.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { TableSide } from "./table-side.js";

const OPTION_KEYS = [...WAIT_KEYS, "permits"];

const declareCells = (declare: Declare, { threads }: Shape): PermitCells => declarePermits(declare, threads);

const showPermits = (permits: number): string => `${permits} ${permits === 1 ? "permit" : "permits"}`;

/** The side of a `Semaphore`. A request is a number of permits. */
export class SemaphoreSide extends TableSide<undefined, number, PermitCells> {
  constructor(shape: Shape, handle: HandleData | undefined) {
    super(shape, handle, declareCells);
  }

  get available(): number {
    this.lookAround();
    const held = this.heldBySlot().reduce((sum, permits) => sum + permits, 0);
    // Permits that change hands during the count may be counted twice.
    return Math.max(this.shared.shape.size - held, 0);
  }

  parse(_: undefined, options: PermitOptions | undefined): number {
    if (options === undefined) return 1;
    checkWaitOptions(options, OPTION_KEYS);
    const { permits = 1 } = options;
    checkCount("permits", permits, this.shared.shape.size);
    throwIfAborted(options);
    return permits;
  }

  timeoutError(permits: number, timeout: number): Error {
    const { slots, shape } = this.shared;
    const holders: [number, string][] = [];
    for (const [slot, held] of this.heldBySlot().entries()) {
      const threadId = slots.threadOf(slot);
      if (threadId !== undefined && held > 0) holders.push([threadId, ` with ${showPermits(held)}`]);
    }
    return timedOut(timeout, `${permits} of the Semaphore's ${showPermits(shape.size)}`, this.blame(holders, []));
  }

  hopelessError(permits: number): Error {
    return deadlock(`too many of the Semaphore's ${showPermits(this.shared.shape.size)}`, ` for ${permits} more`);
  }

  protected newTable(memory: Memory, company: Company): Permits {
    return new Permits(memory, this.shared.cells.more, company, this.shared.shape.size);
  }

  protected takeShortcut(table: Permits, permits: number, isGuarded: boolean): Hold | undefined {
    return table.takeLeased(permits, isGuarded) ? this.grant(-permits, ROWS) : undefined;
  }

  protected takeShortcutFor(table: Permits): Hold | undefined {
    return this.takeShortcut(table, 1, false);
  }

  private heldBySlot(): number[] {
    const { memory, slots } = this.shared;
    const table = this.tableOn(memory, NO_SLOT) as Permits;
    return Array.from({ length: slots.used }, (_, slot) => table.heldBy(slot));
  }
}
