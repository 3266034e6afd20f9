import { ALONE, type Name } from "../../algorithms/parts/names.js";
import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Company } from "../../protocols/board.js";
import { NO_ROW } from "../../protocols/key-index.js";
import { declareKeys, type KeyCells, type KeyRequest, Keys } from "../../protocols/keys.js";
import { tailOf } from "../../protocols/name-cells.js";
import { NO_SLOT } from "../../protocols/slots.js";
import { type Hopeless, ROOM, SELF_BLOCKED } from "../../protocols/table.js";
import { encodeLong, encodeSession, readName, SESSION_WORDS } from "../calls/encoding.js";
import { LockError, show } from "../calls/errors.js";
import { deadlock, listed, timedOut } from "../calls/failures.js";
import { checkWaitOptions, throwIfAborted, WAIT_KEYS } from "../calls/options.js";
import { checkSession, EXCLUSIVE, isNameable, notNameable, type Session } from "../calls/session.js";
import type { Hold, Key, KeyedState, KeyOptions, KeyUser } from "../calls/types.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { thisThread } from "../workers/this-thread.js";
import { UNDAMAGED } from "./hold.js";
import { TableSide } from "./table-side.js";
import { TakenSpare } from "./taken.js";

const OPTION_KEYS = [...WAIT_KEYS, "session"];

/** Each with the key or the session as the caller gave it. */
type GivenKey = Name & { readonly given: Key };
export interface Request extends KeyRequest {
  readonly keys: readonly GivenKey[];
  readonly givenSession: Session;
}

const declareCells = (declare: Declare, { size, threads }: Shape): KeyCells =>
  declareKeys(declare, size, threads, SESSION_WORDS);

function encodeKey(given: Key, salt: number): GivenKey {
  if (!isNameable(given)) throw notAKey(given);
  const { key, tail } = encodeLong(given, salt);
  return { key, tail, given };
}

function notAKey(value: unknown): Error {
  if (typeof value === "function") return new TypeError("The key is missing. It comes first: run(key, fn).");
  return notNameable("key", value, "a string, a safe integer or an array of them");
}

const showKeys = (keys: readonly GivenKey[]): string =>
  `${keys.length === 1 ? "key" : "keys"} ${listed(keys.map(({ given }) => show(given)))}`;

/** The side of a `KeyedLock`. */
export class KeyedSide extends TableSide<Key | readonly Key[], Request, KeyCells> {
  private readonly stock: number[] = [];

  constructor(shape: Shape, handle: HandleData | undefined) {
    super(shape, handle, declareCells);
  }

  parse(given: Key | readonly Key[], options: KeyOptions | undefined): Request {
    const keys = Array.isArray(given) ? this.parseKeys(given) : [encodeKey(given as Key, this.shared.salt)];
    if (options === undefined) return { keys, session: ALONE, givenSession: EXCLUSIVE };
    checkWaitOptions(options, OPTION_KEYS);
    const { session = EXCLUSIVE } = options;
    checkSession(session);
    throwIfAborted(options);
    return { keys, session: encodeSession(session), givenSession: session };
  }

  inspect(): KeyedState {
    this.lookAround();
    const { holders, waiters, abandoned } = this.readTable();
    for (const { keys, givenSession: session } of this.queue?.requests() ?? []) {
      for (const { given: key } of keys) waiters.push({ threadId: thisThread.id, key, session });
    }
    return { holders, waiters, ...(abandoned.length > 0 && { abandoned }) };
  }

  timeoutError({ keys }: Request, timeout: number): Error {
    const { holders, waiters } = this.readTable(keys);
    const describe = (user: KeyUser): [number, string] => [user.threadId, ` for key ${show(user.key)}`];
    const cause =
      holders.length + waiters.length > 0
        ? this.blame(holders.map(describe), waiters.map(describe))
        : `Nobody holds that, so it waited behind others or for room: at most ${this.shared.shape.size} keys may be in use (maxKeys).`;
    return timedOut(timeout, showKeys(keys), cause);
  }

  hopelessError({ keys }: Request, why: Hopeless): Error {
    if (why === SELF_BLOCKED)
      return deadlock("what it asks for, or keys that leave no room for it", ` for ${showKeys(keys)}`);
    return new LockError(
      "ERR_LOCK_TOO_MANY_KEYS",
      `The lock has room for ${this.shared.shape.size} keys (maxKeys), and too much of it is taken by abandoned ones. ` +
        "Acquire each key in inspect().abandoned, repair its data, and call markConsistent().",
    );
  }

  releaseSpare(row: number, key: Name): void {
    (this.table as Keys).releaseSpare(row, key, this.stock);
    this.countRelease([row]);
  }

  protected newTable(memory: Memory, company: Company): Keys {
    return new Keys(memory, this.shared.cells.more, company);
  }

  protected takeShortcut(table: Keys, { keys, givenSession }: Request, isGuarded: boolean): Hold | undefined {
    return keys.length === 1 && givenSession === EXCLUSIVE
      ? this.takeSpare(table, keys[0] as Name, isGuarded)
      : undefined;
  }

  protected takeShortcutFor(table: Keys, input: unknown): Hold | undefined {
    return isNameable(input) ? this.takeSpare(table, encodeLong(input, this.shared.salt), false) : undefined;
  }

  private takeSpare(table: Keys, key: Name, isGuarded: boolean): Hold | undefined {
    const row = table.takeSpare(key, this.stock, isGuarded);
    return row === NO_ROW ? undefined : this.newHold(new TakenSpare(this, row, key), UNDAMAGED);
  }

  private parseKeys(given: readonly Key[]): GivenKey[] {
    const { salt, shape } = this.shared;
    const keys = Array.from(new Set(given), (key) => encodeKey(key, salt));
    if (keys.length <= shape.size) return keys;
    throw new RangeError(`A request for ${keys.length} keys can never fit: the lock's maxKeys is ${shape.size}.`);
  }

  /** Without the guard, so a row that changes hands meanwhile is left out. So are this thread's own requests. */
  private readTable(only?: readonly Name[]): Required<KeyedState> {
    const { memory, slots, cells } = this.shared;
    const { board, index, session: sessionIn } = cells.more;
    const table = this.tableOn(memory, NO_SLOT) as Keys;
    const read = (name: Cell, salt = 0): Session | undefined =>
      readName(memory.load(name), (at) => memory.load(tailOf(name, at)), salt);
    const found: Required<KeyedState> = { holders: [], waiters: [], abandoned: [] };
    const rows = only ? table.rowsOf(only) : Array.from({ length: board.rows }, (_, row) => row);
    for (const row of rows) {
      const key =
        row === ROOM || table.isIdle(row) ? undefined : (read(index.name(row), this.shared.salt) as Key | undefined);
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
