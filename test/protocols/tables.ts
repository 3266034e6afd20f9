// `Keys` and `Permits`, driven as their side drives a blocking call. A session number stands for a request.
import { ABORTED } from "../../src/algorithms/algorithm.js";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { ticket } from "../../src/algorithms/mutex/ticket.js";
import { markRepaired } from "../../src/algorithms/parts/damage.js";
import { check } from "../../src/model/index.js";
import { PERMITS } from "../../src/protocols/permits.js";
import { mutateModule } from "../support/mutate.js";

/**
 * Small stand-ins for the guard, which is `lease` and has searches of its own. The smallest is unfair, so a waiter that
 * keeps looking can keep another thread out of it for ever. Where one can, use Peterson's for two threads or else `ticket`.
 */
export const guards = {
  lease,
  ticket: {
    cells: ticket.cells,
    protocol(memory, cells, self) {
      const { enter, exit } = ticket.protocol(memory, cells, self);
      return { enter, exit: () => exit(memory.load(cells.nowServing)) };
    },
  },
  peterson: {
    cells: (declare) => ({ wants: declare.perThread("wants"), yields: declare.global("yields") }),
    protocol(memory, { wants, yields }, { me }) {
      const exit = () => memory.store(wants(me), 0);
      const enter = () => {
        memory.store(wants(me), 1);
        memory.store(yields, me);
        memory.until(() => !memory.load(wants(1 - me)) || memory.load(yields) !== me);
      };
      return { enter, exit, recover: exit };
    },
  },
  oneStep: {
    cells: (declare) => ({ owner: declare.global("owner") }),
    protocol(memory, { owner }, { me }) {
      const exit = () => memory.fold(() => void memory.compareAndSwap(owner, me + 1, 0));
      return { enter: () => memory.repeat(() => memory.compareAndSwap(owner, 0, me + 1) === 0), exit, recover: exit };
    },
  },
};

function driving({ declareTable, newTable, requests, guard: guardLock = guards.oneStep, defersToAll, spares }) {
  return {
    name: "table",
    kind: "group",
    abortable: true,
    checkedCounterLimit: lease.checkedCounterLimit,
    cells: (declare, config) => ({
      guard: guardLock.cells(declare.scope("guard"), config),
      table: declareTable(declare, config.threads),
      /** The thread's ticket, plus one, while it waits. */
      ticket: declare.perThread("ticket"),
      /** The spare that the thread remembers. */
      spare: declare.perThread("spare"),
    }),
    protocol(memory, cells, self) {
      const { me, threads, others } = self;
      const inner = guardLock.protocol(memory, cells.guard, self);
      const guard = { enter: () => inner.enter(-1) !== ABORTED, exit: () => inner.exit() };
      const table = newTable(memory, cells.table, { me, count: () => threads, isStalled: () => false });
      const manners = { mayJump: false, defersToAll: defersToAll === true && me === 0 };
      const { damage } = cells.table.board;

      const stock = {
        pop: () => memory.exchange(cells.spare(me), 0) || undefined,
        push: (row) => memory.store(cells.spare(me), row),
      };

      const takeShortcut = (request, isGuarded) => spares?.take(table, request, stock, isGuarded);

      function attempt(request) {
        const quick = memory.fold(() => takeShortcut(request, false));
        if (quick !== undefined || !memory.fold(guard.enter)) return quick;
        const standing = { wish: 0, ...manners };
        const taken = memory.fold(() => {
          const spare = memory.fold(() => takeShortcut(request, true));
          if (spare !== undefined) return spare;
          const rows = table.findRows(request, standing);
          return typeof rows !== "string" && table.take(request, rows, standing) === undefined ? rows : undefined;
        });
        memory.fold(() => void guard.exit());
        return taken;
      }

      // A counter that only rises would make the states endless. Tickets compare by their top bits' difference, so two
      // threads can go round in quarters, each drawing the one after the other's.
      function drawTicket() {
        if (threads > 2) return table.board.drawTicket();
        if (!memory.fold(guard.enter)) return undefined;
        const theirs = memory.load(cells.ticket(others[0]));
        memory.store(cells.ticket(me), (theirs % 4) + 1);
        memory.fold(() => void guard.exit());
        return theirs << 28;
      }

      function wait(request) {
        const ticket = memory.fold(drawTicket);
        const ending = ticket === undefined ? "gave up" : table.wait(request, ticket, manners, guard);
        if (threads === 2) memory.store(cells.ticket(me), 0);
        return ending;
      }

      return {
        enter(session) {
          const request = requests[session - 1];
          const rows = memory.fold(() => attempt(request)) ?? memory.fold(() => wait(request));
          if (rows === "gave up") return ABORTED;
          // Its caller would get an error. Here it is an empty passage.
          if (rows === "never fits") return { session, rows: [] };
          return rows.spare ? { session, rows: [rows.spare], isSpare: true } : { session, rows };
        },
        exit({ session, rows, isSpare }) {
          const request = requests[session - 1];
          if (isSpare) return memory.fold(() => void spares.release(table, request, stock, rows[0]));
          for (const row of rows) memory.fold(() => void markRepaired(memory, damage(row), memory.load(damage(row))));
          memory.fold(() => void table.release(request, rows));
        },
        recover() {
          memory.fold(() => void inner.recover());
          table.recover();
          memory.store(cells.ticket(me), 0);
          if (spares) memory.store(cells.spare(me), 0);
        },
      };
    },
  };
}

const spareRows = {
  take(table, { keys, session }, stock, isGuarded) {
    const row = keys.length === 1 && session.key === -1 && table.takeSpare(keys[0], stock, isGuarded);
    return row ? { spare: row } : undefined;
  },
  release: (table, { keys }, stock, row) => table.releaseSpare(row, keys[0], stock),
};

const leasedPermits = {
  take: (table, permits, _, isGuarded) => (table.takeLeased(permits, isGuarded) ? { spare: PERMITS } : undefined),
  release: (table, permits) => table.release(-permits, [PERMITS]),
};

const threadsOf = (view) => Array.from({ length: view.threads }, (_, thread) => thread);
const heldRows = (view, thread) => {
  const { board, index, lease } = view.cells.table;
  const isSpareInUse = (row) =>
    index
      ? (view.read(index.spare(row)) | 1) === (thread << 2) + 3
      : row === PERMITS && view.read(lease(thread)) & 0xffff;
  const rows = Array.from({ length: board.rows }, (_, row) => row);
  return rows.filter((row) => view.read(board.held(row, thread)) > 0 || isSpareInUse(row));
};
const insideOf = (view) =>
  threadsOf(view).filter((thread) => view.phase(thread) === "critical" && heldRows(view, thread).length > 0);

/**
 * `requests` are such as `"ab"`, for two keys alone, or `"a1"`, for one key in session 1. Keys differ only in their tails,
 * except that a capital falls in another bucket. Without `usesSpares` the threads act as those do whose async requests wait.
 */
export async function keyed({ maxKeys, requests, guard, usesSpares }, ...edits) {
  const { Keys, declareKeys } = await mutateModule("src/protocols/keys.ts", ...edits);
  const parsed = requests.map((text) => ({
    keys: Array.from(text.match(/[a-z]/gi), (key) => ({ key: key < "a" ? -9 : -12, tail: [key.charCodeAt(0)] })),
    session: { key: Number(text.match(/\d/) ?? -1), tail: [] },
  }));
  const keysOf = (view, thread) => parsed[view.session(thread) - 1].keys.map(({ tail }) => tail[0]);
  const sessionOf = (view, thread) => parsed[view.session(thread) - 1].session.key;
  const conflict = (view, one, other) =>
    keysOf(view, one).some((key) => keysOf(view, other).includes(key)) &&
    (sessionOf(view, one) === -1 || sessionOf(view, one) !== sessionOf(view, other));

  const rows = Array.from({ length: maxKeys }, (_, index) => index + 1);

  function invariant(view) {
    const inside = insideOf(view);
    if (inside.some((one) => inside.some((other) => one < other && conflict(view, one, other))))
      return "Two hold one key.";
    const named = (thread) => heldRows(view, thread).map((row) => view.read(view.cells.table.index.name(row) + 1));
    const isRight = (thread) => named(thread).sort().join() === keysOf(view, thread).sort().join();
    if (!inside.every(isRight)) return "A holder's rows are not those of its keys.";
    const { spare, hook, name } = view.cells.table.index;
    const isIdleSpare = (row) => (view.read(spare(row)) & 3) === 1;
    const hangs = (row) => view.read(hook(view.read(name(row)))) % 2 ** 30 === row;
    return !rows.some((row) => isIdleSpare(row) && hangs(row)) || "An idle spare can be found by its old key.";
  }
  const declareTable = (declare, threads) => declareKeys(declare, maxKeys, threads, 1);
  const newTable = (...given) => new Keys(...given);
  return {
    algorithm: driving({ declareTable, newTable, requests: parsed, guard, spares: usesSpares && spareRows }),
    invariant,
    sessions: parsed.length,
  };
}

/** Keeps in `diedIn` the session of a thread that died inside, until its next holder leaves. */
function notingDeaths(algorithm) {
  const cells = (declare, config) => ({
    ...algorithm.cells(declare, config),
    inside: declare.perThread("inside"),
    diedIn: declare.global("diedIn"),
  });
  function protocol(memory, declared, self) {
    const inner = algorithm.protocol(memory, declared, self);
    const inside = declared.inside(self.me);
    return {
      enter(session) {
        const passage = inner.enter(session);
        if (passage.rows?.length > 0) memory.store(inside, session);
        return passage;
      },
      exit(passage) {
        memory.store(inside, 0);
        if (passage.rows.length > 0) memory.fold(() => void memory.compareAndSwap(declared.diedIn, passage.session, 0));
        inner.exit(passage);
      },
      recover() {
        memory.fold(() => void (memory.load(inside) && memory.store(declared.diedIn, memory.load(inside))));
        memory.store(inside, 0);
        inner.recover();
      },
    };
  }
  return { ...algorithm, cells, protocol };
}

/** Adds to a table of keys, each asked for alone: a death inside reaches the key's next holder, and no row is abandoned unseen. */
export function reportingDeaths({ algorithm, invariant, sessions }) {
  function isReported(view) {
    const { board, index } = view.cells.table;
    const isAbandoned = (row) => view.read(board.damage(row)) & 1;
    const isTold = (thread) =>
      view.session(thread) !== view.read(view.cells.diedIn) || heldRows(view, thread).every(isAbandoned);
    if (!insideOf(view).every(isTold)) return "A death was not reported.";
    const isOnSpare = (row) => view.read(index.spare(row)) & 2;
    const hasDamagedSpare = (thread) => heldRows(view, thread).some((row) => isOnSpare(row) && isAbandoned(row));
    if (insideOf(view).some(hasDamagedSpare)) return "A spare has damage, which its holder is not told of.";
    const canBeFound = (row) => {
      const hash = view.read(index.name(row));
      let link = view.read(index.first(hash));
      while (link !== 0 && link !== row) link = view.read(index.next(link));
      return link === row || view.read(index.hook(hash)) === row + 2 ** 30;
    };
    const rows = Array.from({ length: board.rows }, (_, row) => row);
    return rows.filter(isAbandoned).every(canBeFound) ? invariant(view) : "An abandoned row cannot be found.";
  }
  return { algorithm: notingDeaths(algorithm), invariant: isReported, sessions };
}

/** Session n asks for n permits. */
export async function semaphore({ limit, guard, defersToAll, usesLeases }, ...edits) {
  const { Permits, declarePermits } = await mutateModule("src/protocols/permits.ts", ...edits);
  const requests = Array.from({ length: limit }, (_, index) => index + 1);
  const inUse = (view) =>
    threadsOf(view).reduce((sum, thread) => sum + (view.phase(thread) === "critical" ? view.session(thread) : 0), 0);
  const newTable = (...given) => new Permits(...given, limit);
  return {
    algorithm: driving({
      declareTable: declarePermits,
      newTable,
      requests,
      guard,
      defersToAll,
      spares: usesLeases && leasedPermits,
    }),
    invariant: (view) => inUse(view) <= limit || "More permits are held than there are.",
    sessions: limit,
  };
}

/** Adds to a semaphore of one permit: a death inside reaches the next holder. */
export function reportingLostPermit({ algorithm, invariant, sessions }) {
  function isReported(view) {
    const isTold = view.read(view.cells.table.board.damage(PERMITS)) & 1;
    const isMissed = view.read(view.cells.diedIn) && insideOf(view).length > 0 && !isTold;
    return isMissed ? "A death was not reported." : invariant(view);
  }
  return { algorithm: notingDeaths(algorithm), invariant: isReported, sessions };
}

/** When all is quiet, no hold and no wish is left. */
function leavesNothing(view) {
  if (threadsOf(view).some((thread) => view.phase(thread) !== "idle")) return true;
  const { rows, wish } = view.cells.table.board;
  for (let row = 0; row < rows; row++) {
    if (threadsOf(view).some((thread) => heldRows(view, thread).includes(row) || view.read(wish(row, thread))))
      return "Something was left behind.";
  }
  return true;
}

export function search({ algorithm, invariant, sessions }, options) {
  const both = (view) => [invariant(view), leavesNothing(view)].find((verdict) => verdict !== true);
  const { verdict, failure, states, seconds } = check(algorithm, {
    threads: 2,
    sessions,
    properties: ["deadlock-freedom"],
    invariant: both,
    maxMegabytes: 8000,
    ...options,
  });
  if (process.env.SHOW_STATES || states > 1e6)
    console.log(`${states.toLocaleString("en")} states in ${seconds.toFixed(0)} s`);
  return verdict === "fail" ? `${failure.property}: ${failure.message}` : verdict;
}
