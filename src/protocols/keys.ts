import { EXCLUSIVE_SESSION } from "../algorithms/algorithm.js";
import { isDamaged } from "../algorithms/parts/damage.js";
import { ALONE, type Name } from "../algorithms/parts/names.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { always, Board, type BoardCells, type Company, declareBoard, NO_WISH } from "./board.js";
import { declareIndex, type IndexCells, KeyIndex, NO_ROW } from "./key-index.js";
import { declareNames, hasName, writeName } from "./name-cells.js";
import { KEPT, Spares, type Stock, TAKEN } from "./spares.js";
import {
  DEFERRED,
  IN_USE,
  NEVER_FITS,
  type Refusal,
  ROOM,
  type Rows,
  SELF_BLOCKED,
  type Standing,
  Table,
} from "./table.js";

const BITS = 32;
const ALL_BITS = -1;

/** No key comes twice. */
export type KeyRequest = { readonly keys: readonly Name[]; readonly session: Name };

export interface KeyCells {
  readonly board: BoardCells;
  readonly index: IndexCells;
  /** The session of a row's holders. */
  readonly session: (row: number) => Cell;
  /** A bit for each row, set for every idle one and some others, so that a full table is quick to search. */
  readonly maybeIdle: (word: number) => Cell;
  /** Where the search for an idle row goes on, so that the key which gets to stay longest is the newest. */
  readonly hand: Cell;
  readonly hasSeenDeath: Cell;
}

const wordsFor = (rows: number): number => Math.ceil(rows / BITS);

export function declareKeys(declare: Declare, maxKeys: number, threads: number, tailWords: number): KeyCells {
  return {
    hand: declare.global("hand"),
    hasSeenDeath: declare.global("hasSeenDeath"),
    maybeIdle: declare.globalArray("maybeIdle", wordsFor(maxKeys + 1), { initial: ALL_BITS }),
    board: declareBoard(declare, maxKeys + 1, threads),
    index: declareIndex(declare, maxKeys, tailWords),
    session: declareNames(declare, "keySession", maxKeys + 1, tailWords),
  };
}

/**
 * A lock for each key, as a row of a board. A row that nobody holds, awaits or has left damaged is idle, and goes to the
 * next key that needs one. While a request that is due waits for room, newcomers queue, so that busy keys drain.
 */
export class Keys extends Table<KeyRequest> {
  private readonly index: KeyIndex;
  private readonly spares: Spares;
  private readonly rows: number;

  constructor(
    memory: Memory,
    private readonly cells: KeyCells,
    company: Company,
  ) {
    super(memory, new Board(memory, cells.board, company));
    this.index = new KeyIndex(memory, cells.index);
    this.spares = new Spares(memory, cells.index, this.index, company.me);
    this.rows = cells.board.rows;
  }

  findRows(request: KeyRequest, standing: Standing): Rows | Refusal {
    if (standing.mayJump && this.conflictsWithMine(request)) return SELF_BLOCKED;
    if (standing.wish !== NO_WISH) this.wish(ROOM, request, standing.wish);
    if (this.mustDefer(ROOM, standing)) return DEFERRED;

    for (const { key } of request.keys) this.spares.close(key);
    const rows = this.rowsOf(request.keys);
    // The request's own rows may look idle.
    const own = rows.length > 1 ? new Set(rows) : undefined;
    for (let at = 0; at < rows.length; at++) {
      if (rows[at] !== NO_ROW) continue;
      const row = this.vacateRow(own);
      if (row === NO_ROW) return this.whyNoRoom(rows, standing);
      this.index.link(row, request.keys[at] as Name);
      own?.add(row);
      rows[at] = row;
    }
    return rows;
  }

  /**
   * Holds a key for this thread alone, if nobody is using its bucket, and otherwise returns `NO_ROW`. Only under the guard
   * can it open a closed hook, or lease a spare.
   */
  takeSpare(name: Name, stock: Stock, isGuarded: boolean): number {
    if (isGuarded && !this.reopen(name)) return NO_ROW;
    for (;;) {
      const row = stock.pop() ?? (isGuarded ? this.leaseSpare() : NO_ROW);
      if (row === NO_ROW) return row;
      const outcome = this.spares.take(row, name);
      if (outcome === TAKEN) return row;
      if (outcome === KEPT) {
        stock.push(row);
        return NO_ROW;
      }
      this.afterLeaving(row);
    }
  }

  releaseSpare(row: number, name: Name, stock: Stock): void {
    if (this.spares.release(row, name) === KEPT) stock.push(row);
    else this.makeWay(row);
  }

  /** `NO_ROW` for a key that has none. Without the guard and a closed hook, this is a guess. */
  rowsOf(keys: readonly Name[]): number[] {
    return keys.map((name) => {
      const hanging = this.spares.hanging(name.key);
      return hanging !== NO_ROW && this.index.hasKey(hanging, name) ? hanging : this.index.find(name);
    });
  }

  isHeldBy(row: number, slot: number): boolean {
    const { memory, spares } = this;
    return memory.load(this.cells.board.held(row, slot)) > 0 || (spares.userOf(row) === slot && spares.isHanging(row));
  }

  isAbandoned(row: number): boolean {
    return isDamaged(this.memory.load(this.cells.board.damage(row)));
  }

  protected fits(row: number, { session }: KeyRequest): boolean {
    return (this.board.heldByAll(row) === 0 && this.spares.userOf(row) === undefined) || this.isHeldFor(row, session);
  }

  protected amountOf(): number {
    return 1;
  }

  /** If the row has holders they have this session, so not a word of it changes. */
  protected override beforeTaking(row: number, { session }: KeyRequest): void {
    const cell = this.cells.session(row);
    if (!hasName(this.memory, cell, session)) writeName(this.memory, cell, session);
  }

  protected isAwaitedByOthers(): boolean {
    const { board } = this;
    for (let row = ROOM; row < this.rows; row++) {
      if ((row === ROOM || this.isMine(row)) && board.someWish(row, always)) return true;
    }
    return false;
  }

  protected override afterLeaving(row: number): void {
    this.markMaybeIdle(row);
    this.board.wakeWishers(ROOM);
  }

  protected override afterDeath(): void {
    const { memory, cells, spares } = this;
    for (let row = ROOM + 1; row < this.rows; row++) {
      if (memory.fold(() => spares.userOf(row) === this.board.company.me)) spares.recover(row, cells.board.damage(row));
    }
    memory.store(cells.hasSeenDeath, 1);
    for (let word = 0; word < wordsFor(this.rows); word++) memory.store(cells.maybeIdle(word), ALL_BITS);
  }

  /** True if a spare could now be used for this key. */
  private reopen(name: Name): boolean {
    const { memory } = this;
    // The flag alone turns down a key that is fought over, without a scan.
    const isQuiet = (row: number): boolean => memory.fold(() => !this.board.mayBeWished(row) && this.isIdle(row));
    return memory.fold(() => this.spares.reopen(name.key, isQuiet));
  }

  /** `NO_ROW` if there is no room, or others wait for some. */
  private leaseSpare(): number {
    const row = this.board.isOutranked(ROOM, NO_WISH, true) ? NO_ROW : this.vacateRow(undefined);
    if (row === NO_ROW) return row;
    writeName(this.memory, this.cells.session(row), ALONE);
    this.spares.lease(row);
    return row;
  }

  private isMine(row: number): boolean {
    return this.isHeldBy(row, this.board.company.me);
  }

  private isHeldFor(row: number, session: Name): boolean {
    return session.key !== EXCLUSIVE_SESSION && hasName(this.memory, this.cells.session(row), session);
  }

  /** The damage comes last, since a dead holder's is reported before its hold is cleared. */
  isIdle(row: number): boolean {
    return this.board.isIdle(row) && this.spares.userOf(row) === undefined && !this.isAbandoned(row);
  }

  /** Finds an idle row, and parts it from its key. */
  private vacateRow(own: ReadonlySet<number> | undefined): number {
    const row = this.findIdleRow(own);
    if (row === NO_ROW) return row;
    this.spares.unhook(row);
    this.index.unlink(row);
    return row;
  }

  private findIdleRow(own: ReadonlySet<number> | undefined): number {
    const { memory, cells, rows } = this;
    const hand = memory.load(cells.hand);
    for (let step = 0; step < rows; step++) {
      const row = (hand + step) % rows;
      const bits = memory.load(cells.maybeIdle(row >> 5)) >>> row;
      if (bits === 0) {
        step += Math.min(BITS - (row % BITS), rows - row) - 1;
      } else if (bits & 1 && row !== ROOM && !own?.has(row) && this.checkIdle(row)) {
        memory.store(cells.hand, (row + 1) % rows);
        return row;
      }
    }
    return NO_ROW;
  }

  /** Clears a busy row's bit and looks again, while one who leaves changes the row and then sets the bit. */
  private checkIdle(row: number): boolean {
    this.spares.revoke(row);
    if (this.isIdle(row)) return true;
    this.memory.fold(() => void this.memory.fetchAnd(this.cells.maybeIdle(row >> 5), ~(1 << row)));
    if (!this.isIdle(row)) return false;
    this.markMaybeIdle(row);
    return true;
  }

  private markMaybeIdle(row: number): void {
    const { memory } = this;
    const cell = this.cells.maybeIdle(row >> 5);
    if (!(memory.load(cell) & (1 << row))) memory.fetchOr(cell, 1 << row);
  }

  private conflictsWithMine({ keys, session }: KeyRequest): boolean {
    return this.rowsOf(keys).some((row) => row !== NO_ROW && this.isMine(row) && !this.isHeldFor(row, session));
  }

  private whyNoRoom(rows: Rows, { mayJump }: Standing): Refusal {
    const isAbandoned = (row: number): boolean => this.isAbandoned(row);
    if (this.memory.load(this.cells.hasSeenDeath) !== 0 && this.leaveNoRoom(rows, isAbandoned)) return NEVER_FITS;
    if (!mayJump) return IN_USE;
    const stuck = this.stuckBehindMe();
    return this.leaveNoRoom(rows, (row) => stuck.has(row) || isAbandoned(row)) ? SELF_BLOCKED : IN_USE;
  }

  /** The rows that this thread holds, all the rows of the threads that wait for those, and so on. */
  private stuckBehindMe(): Set<number> {
    const { board, memory } = this;
    const rows = Array.from({ length: this.rows - 1 }, (_, index) => index + 1);
    const stuck = new Set(rows.filter((row) => this.isMine(row)));
    const slots = new Set(Array.from({ length: board.company.count() }, (_, slot) => slot));
    slots.delete(board.company.me);
    const wishes = (row: number, slot: number): boolean => memory.load(board.cells.wish(row, slot)) !== NO_WISH;
    // A row that is added during the loop is visited too.
    for (const row of stuck) {
      for (const slot of slots) {
        if (wishes(row, slot) && slots.delete(slot))
          for (const other of rows) if (wishes(other, slot)) stuck.add(other);
      }
    }
    return stuck;
  }

  /** Whether the rows of other keys that pass `stays` leave too few for a request. */
  private leaveNoRoom(rows: Rows, stays: (row: number) => boolean): boolean {
    const own = new Set(rows);
    let needed = rows.length;
    for (let row = ROOM + 1; row < this.rows; row++) if (!own.has(row) && stays(row)) needed++;
    return needed >= this.rows;
  }
}
