import type { Declare } from "../../memory/layout.js";
import type { Memory } from "../../memory/memory.js";
import type { Company } from "../../protocols/board.js";
import { declarePermits, PERMITS, type PermitCells, Permits } from "../../protocols/permits.js";
import { NO_SLOT } from "../../protocols/slots.js";
import { deadlock, timedOut } from "../calls/failures.js";
import { checkCount, checkWaitOptions, throwIfAborted, WAIT_KEYS } from "../calls/options.js";
import type { PermitOptions } from "../calls/types.js";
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
    const { memory, shape } = this.shared;
    // Permits that change hands during the count may be counted twice.
    return Math.max(shape.size - this.tableOn(memory, NO_SLOT).board.heldByAll(PERMITS), 0);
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
    const { memory, slots, cells, shape } = this.shared;
    const holders: [number, string][] = [];
    for (let slot = 0, { used } = slots; slot < used; slot++) {
      const threadId = slots.threadOf(slot);
      const held = memory.load(cells.more.board.held(PERMITS, slot));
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
}
