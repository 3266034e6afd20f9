// `Keys` and `Permits`, driven as their side drives a blocking call. A session number stands for a request.
import { ABORTED } from "../../src/algorithms/algorithm.js";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { ticket } from "../../src/algorithms/mutex/ticket.js";
import { markRepaired } from "../../src/algorithms/parts/damage.js";
import { check } from "../../src/model/index.js";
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

function driving({ declareTable, newTable, requests, guard: guardLock = guards.oneStep, defersToAll = false }) {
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
    }),
    protocol(memory, cells, self) {
      const { me, threads, others } = self;
      const inner = guardLock.protocol(memory, cells.guard, self);
      const guard = { enter: () => inner.enter(-1) !== ABORTED, exit: () => inner.exit() };
      const table = newTable(memory, cells.table, { me, count: () => threads, isStalled: () => false });
      const manners = { mayJump: false, defersToAll: defersToAll && me === 0 };
      const { damage } = cells.table.board;

      function attempt(request) {
        if (!memory.fold(guard.enter)) return undefined;
        const standing = { wish: 0, ...manners };
        const taken = memory.fold(() => {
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
          return { session, rows: rows === "never fits" ? [] : rows };
        },
        exit({ session, rows }) {
          for (const row of rows) memory.fold(() => void markRepaired(memory, damage(row), memory.load(damage(row))));
          table.release(requests[session - 1], rows);
        },
        recover() {
          memory.fold(() => void inner.recover());
          table.recover();
          memory.store(cells.ticket(me), 0);
        },
      };
    },
  };
}

const threadsOf = (view) => Array.from({ length: view.threads }, (_, thread) => thread);
const heldRows = (view, thread) => {
  const { rows, held } = view.cells.table.board;
  return Array.from({ length: rows }, (_, row) => row).filter((row) => view.read(held(row, thread)) > 0);
};
const insideOf = (view) =>
  threadsOf(view).filter((thread) => view.phase(thread) === "critical" && heldRows(view, thread).length > 0);

/** `requests` are such as `"ab"`, for two keys alone, or `"a1"`, for one key in session 1. Keys differ only in their tails. */
export async function keyed({ maxKeys, requests, guard }, ...edits) {
  const { Keys, declareKeys } = await mutateModule("src/protocols/keys.ts", ...edits);
  const parsed = requests.map((text) => ({
    keys: Array.from(text.match(/[a-z]/g), (key) => ({ key: -9, tail: [key.charCodeAt(0)], hash: 0 })),
    session: { key: Number(text.match(/\d/) ?? -1), tail: [] },
  }));
  const keysOf = (view, thread) => parsed[view.session(thread) - 1].keys.map(({ tail }) => tail[0]);
  const sessionOf = (view, thread) => parsed[view.session(thread) - 1].session.key;
  const conflict = (view, one, other) =>
    keysOf(view, one).some((key) => keysOf(view, other).includes(key)) &&
    (sessionOf(view, one) === -1 || sessionOf(view, one) !== sessionOf(view, other));

  function invariant(view) {
    const inside = insideOf(view);
    if (inside.some((one) => inside.some((other) => one < other && conflict(view, one, other))))
      return "Two hold one key.";
    const named = (thread) => heldRows(view, thread).map((row) => view.read(view.cells.table.index.name(row) + 1));
    const isRight = (thread) => named(thread).sort().join() === keysOf(view, thread).sort().join();
    return inside.every(isRight) || "A holder's rows are not those of its keys.";
  }
  const declareTable = (declare, threads) => declareKeys(declare, maxKeys, threads, 1);
  const newTable = (...given) => new Keys(...given);
  return {
    algorithm: driving({ declareTable, newTable, requests: parsed, guard }),
    invariant,
    sessions: parsed.length,
  };
}

/** Session n asks for n permits. */
export async function semaphore({ limit, guard, defersToAll }, ...edits) {
  const { Permits, declarePermits } = await mutateModule("src/protocols/permits.ts", ...edits);
  const requests = Array.from({ length: limit }, (_, index) => index + 1);
  const inUse = (view) =>
    threadsOf(view).reduce((sum, thread) => sum + (view.phase(thread) === "critical" ? view.session(thread) : 0), 0);
  const newTable = (...given) => new Permits(...given, limit);
  return {
    algorithm: driving({ declareTable: declarePermits, newTable, requests, guard, defersToAll }),
    invariant: (view) => inUse(view) <= limit || "More permits are held than there are.",
    sessions: limit,
  };
}

/** When all is quiet, no hold and no wish is left. */
function leavesNothing(view) {
  if (threadsOf(view).some((thread) => view.phase(thread) !== "idle")) return true;
  const { rows, held, wish } = view.cells.table.board;
  for (let row = 0; row < rows; row++) {
    if (threadsOf(view).some((thread) => view.read(held(row, thread)) || view.read(wish(row, thread))))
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
