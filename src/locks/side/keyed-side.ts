import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Company } from "../../protocols/board.js";
import { type HashedName, NO_ROW } from "../../protocols/key-index.js";
import { declareKeys, type KeyCells, type KeyRequest, Keys } from "../../protocols/keys.js";
import { tailOf } from "../../protocols/name-cells.js";
import { NO_SLOT } from "../../protocols/slots.js";
import { LOST, TAKEN } from "../../protocols/spares.js";
import { type Hopeless, ROOM, type Rows, SELF_BLOCKED } from "../../protocols/table.js";
import { LockError, show } from "../calls/errors.js";
import { deadlock, listed, timedOut } from "../calls/failures.js";
import { checkWaitOptions, throwIfAborted, WAIT_KEYS } from "../calls/options.js";
import {
  checkSession,
  EXCLUSIVE,
  encodeName,
  encodeSession,
  isNameable,
  notNameable,
  readSession,
  SESSION_WORDS,
  type Session,
} from "../calls/session.js";
import type { Key, KeyedState, KeyOptions, KeyUser } from "../calls/types.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { thisThread } from "../workers/this-thread.js";
import { TableSide } from "./table-side.js";

const MOST_RECENT = 1024;
const OPTION_KEYS = [...WAIT_KEYS, "session"];

/** With the keys and the session as the caller gave them. */
type Request = KeyRequest & { readonly given: readonly Key[]; readonly givenSession: Session };

const declareCells = (declare: Declare, { size, threads }: Shape): KeyCells =>
  declareKeys(declare, size, threads, SESSION_WORDS);

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Each word is mixed in full with what came before, from a salt that is random for each lock. So nobody can plan a collision. */
function hashed(value: Key, salt: number): HashedName {
  const { key, tail } = encodeName(value);
  let hash = mix(salt ^ key);
  for (const part of tail) hash = mix(hash ^ part);
  return { key, tail, hash };
}

const showKeys = (keys: readonly Key[]): string => `${keys.length === 1 ? "key" : "keys"} ${listed(keys.map(show))}`;

/** The side of a `KeyedLock`. */
export class KeyedSide extends TableSide<Key | readonly Key[], Request, KeyCells> {
  /** Keys tend to come again, and encoding and hashing one costs as much as taking it. */
  private readonly recent = new Map<unknown, Request>();
  /** The rows that this side has leased and is not using, as far as it knows. */
  private readonly spares: Rows[] = [];

  constructor(shape: Shape, handle: HandleData | undefined) {
    super(shape, handle, declareCells);
  }

  parse(keys: Key | readonly Key[], options: KeyOptions | undefined): Request {
    const alone = this.recent.get(keys) ?? this.parseKeys(keys);
    if (options === undefined) return alone;
    checkWaitOptions(options, OPTION_KEYS);
    const { session = EXCLUSIVE } = options;
    checkSession(session);
    throwIfAborted(options);
    return session === EXCLUSIVE ? alone : { ...alone, session: encodeSession(session), givenSession: session };
  }

  inspect(): KeyedState {
    this.lookAround();
    const { holders, waiters, abandoned } = this.readTable();
    for (const { given, givenSession: session } of this.queue?.requests() ?? []) {
      for (const key of given) waiters.push({ threadId: thisThread.id, key, session });
    }
    return { holders, waiters, ...(abandoned.length > 0 && { abandoned }) };
  }

  timeoutError({ given, keys }: Request, timeout: number): Error {
    const { holders, waiters } = this.readTable(keys);
    const describe = (user: KeyUser): [number, string] => [user.threadId, ` for key ${show(user.key)}`];
    const cause =
      holders.length + waiters.length > 0
        ? this.blame(holders.map(describe), waiters.map(describe))
        : `Nobody holds that, so it waited behind others or for room: at most ${this.shared.shape.size} keys may be in use (maxKeys).`;
    return timedOut(timeout, showKeys(given), cause);
  }

  hopelessError({ given }: Request, why: Hopeless): Error {
    if (why === SELF_BLOCKED)
      return deadlock("what it asks for, or keys that leave no room for it", ` for ${showKeys(given)}`);
    return new LockError(
      "ERR_LOCK_TOO_MANY_KEYS",
      `The lock has room for ${this.shared.shape.size} keys (maxKeys), and too much of it is taken by abandoned ones. ` +
        "Acquire each key in inspect().abandoned, repair its data, and call markConsistent().",
    );
  }

  protected newTable(memory: Memory, company: Company): Keys {
    return new Keys(memory, this.shared.cells.more, company);
  }

  protected override takeShortcut(table: Keys, { keys, givenSession }: Request, isGuarded: boolean): Rows | undefined {
    if (keys.length !== 1 || givenSession !== EXCLUSIVE) return undefined;
    const key = keys[0] as HashedName;
    if (isGuarded ? !table.reopen(key) : this.spares.length === 0) return undefined;
    for (;;) {
      const rows = this.spares.pop() ?? [isGuarded ? table.leaseSpare() : NO_ROW];
      if (rows[0] === NO_ROW) return undefined;
      const outcome = table.takeSpare(rows[0] as number, key);
      if (outcome === TAKEN) return rows;
      if (outcome === LOST) continue;
      this.spares.push(rows);
      return undefined;
    }
  }

  protected override giveBack(table: Keys, request: Request, rows: Rows): void {
    if (table.release(request, rows)) this.spares.push(rows);
  }

  private parseKeys(keys: Key | readonly Key[]): Request {
    const { recent, shared } = this;
    const given: Key[] = Array.isArray(keys) ? [...new Set(keys)] : [keys];
    for (const key of given as unknown[]) {
      if (typeof key === "function") throw new TypeError("The key is missing. It comes first: run(key, fn).");
      if (!isNameable(key)) throw notNameable("key", key, "a string, a safe integer or an array of them");
    }
    if (given.length > shared.shape.size) {
      throw new RangeError(
        `A request for ${given.length} keys can never fit: the lock's maxKeys is ${shared.shape.size}.`,
      );
    }
    const hashedKeys = given.map((key) => hashed(key, shared.salt));
    const request: Request = { keys: hashedKeys, session: encodeSession(EXCLUSIVE), given, givenSession: EXCLUSIVE };
    if (recent.size === MOST_RECENT) recent.clear();
    if (!Array.isArray(keys)) recent.set(keys, request);
    return request;
  }

  /** Without the guard, so a row that changes hands meanwhile is left out. So are this thread's own requests. */
  private readTable(only?: readonly HashedName[]): Required<KeyedState> {
    const { memory, slots, cells } = this.shared;
    const { board, index, session: sessionIn } = cells.more;
    const table = this.tableOn(memory, NO_SLOT) as Keys;
    const read = (name: Cell): Session | undefined =>
      readSession(memory.load(name), (at) => memory.load(tailOf(name, at)));
    const found: Required<KeyedState> = { holders: [], waiters: [], abandoned: [] };
    const rows = only ? table.rowsOf(only) : Array.from({ length: board.rows }, (_, row) => row);
    for (const row of rows) {
      const key = row === ROOM || table.isIdle(row) ? undefined : (read(index.name(row)) as Key | undefined);
      if (key === undefined) continue;
      if (table.isAbandoned(row)) found.abandoned.push(key);
      for (let slot = 0, { used } = slots; slot < used; slot++) {
        const threadId = slots.threadOf(slot);
        if (threadId === undefined) continue;
        const session = table.isHeldBy(row, slot) ? read(sessionIn(row)) : undefined;
        if (session !== undefined) found.holders.push({ threadId, key, session });
        if (slot !== this.state.slot && memory.load(board.wish(row, slot)) !== 0) found.waiters.push({ threadId, key });
      }
    }
    return found;
  }
}
