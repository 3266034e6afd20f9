import { isDamaged, markRepaired } from "../../algorithms/parts/damage.js";
import type { Name } from "../../algorithms/parts/names.js";
import type { BoardCells } from "../../protocols/board.js";
import type { Rows } from "../../protocols/table.js";
import type { SharedLock } from "../engines/shared-lock.js";
import { type HoldOwner, UNDAMAGED } from "./hold.js";

interface Giver<Request> {
  readonly shared: SharedLock<{ readonly board: BoardCells }>;
  release(request: Request, rows: Rows): void;
}

/** The rows of a table that one hold has. */
export class Taken<Request> implements HoldOwner {
  /** The damaged ones among them when the hold began, each with its damage word. */
  private told: [row: number, damage: number][] | undefined = undefined;

  constructor(
    private readonly side: Giver<Request>,
    private readonly request: Request,
    private readonly rows: Rows,
  ) {
    const { memory, cells } = side.shared;
    for (const row of rows) {
      const damage = memory.load(cells.more.board.damage(row));
      if (!isDamaged(damage)) continue;
      this.told ??= [];
      this.told.push([row, damage]);
    }
  }

  get damage(): number {
    return this.told?.[0]?.[1] ?? UNDAMAGED;
  }

  releaseHold(): void {
    this.side.release(this.request, this.rows);
  }

  markRepaired(): void {
    const { memory, cells } = this.side.shared;
    for (const [row, damage] of this.told ?? []) markRepaired(memory, cells.more.board.damage(row), damage);
  }
}

/** A key that is held on a spare. Only an idle row is leased, so it has no damage to tell of or repair. */
export class TakenSpare implements HoldOwner {
  constructor(
    private readonly side: { releaseSpare(row: number, key: Name): void },
    private readonly row: number,
    private readonly key: Name,
  ) {}

  releaseHold(): void {
    this.side.releaseSpare(this.row, this.key);
  }

  markRepaired(): void {}
}
