import { describe, expect, test } from "vitest";
import { ABORTED } from "../../src/algorithms/algorithm.js";
import { check } from "../../src/model/index.js";
import { mutateModule } from "../support/mutate.js";

const [WAITS, NOTIFIES_ONE, NOTIFIES_ALL] = [1, 2, 3];

/** A waiter's critical section is the time between its notice and its return, in which it is taking the mutex back. */
const condition = ({ Notices, declareNotices }) => ({
  name: "condition",
  kind: "group",
  abortable: true,
  cells: (declare) => ({
    notices: declareNotices(declare),
    isOpen: declare.perThread("isOpen"),
    /** The threads that were waiting throughout a notification, as bits, and whether it was for all of them. */
    addressed: declare.global("addressed"),
    used: declare.global("used"),
  }),
  protocol(memory, { notices: cells, isOpen, addressed, used }, { me, threads, others }) {
    const notices = new Notices(memory, cells, () => threads);
    return {
      enter(session) {
        if (session !== WAITS) {
          const waiting = memory.fold(() =>
            others.reduce((bits, other) => bits | (memory.load(isOpen(other)) << other), 0),
          );
          memory.fold(() => void (session === NOTIFIES_ONE ? notices.notifyOne() : notices.notifyAll()));
          memory.store(addressed, waiting);
          return false;
        }
        const seen = notices.notified(me);
        notices.open(me);
        memory.store(isOpen(me), 1);
        notices.sleep(me, seen);
        return notices.withdraw(me, seen) ? ABORTED : true;
      },
      exit(wasNotified) {
        if (!wasNotified) return;
        memory.fold(() => void memory.fetchAdd(used, 1));
        notices.close(me);
      },
      recover() {
        memory.fold(() => void notices.recover(me));
        // As the thread that sees a death does.
        for (const other of others) memory.notify(cells.notified(other));
      },
    };
  },
});

/** Once nothing can move, nobody may sleep on whom a notification was spent for nothing. */
const invariant = (how, crashes) => (view) => {
  const threads = Array.from({ length: view.threads }, (_, thread) => thread);
  if (how === NOTIFIES_ONE && crashes === 0 && view.read("used") > 1) return "One notification woke two.";
  if (!threads.every((thread) => view.isAsleep(thread) || view.phase(thread) === "idle")) return true;
  const isLeft = threads.some((thread) => view.isAsleep(thread) && view.read("addressed") & (1 << thread));
  return !(isLeft && (how === NOTIFIES_ALL || view.read("used") === 0)) || "A notification was lost.";
};

async function search(how, crashes, ...edits) {
  const algorithm = condition(await mutateModule("src/protocols/notices.ts", ...edits));
  const bounds = { threads: 3, passages: 1, crashes, sessionsOf: [[WAITS], [WAITS], [how]] };
  const { verdict, failure } = check(algorithm, { ...bounds, properties: [], invariant: invariant(how, crashes) });
  return failure?.message ?? verdict;
}

test.each([
  ["notifyOne", NOTIFIES_ONE, 0],
  ["notifyOne, with a death at any step", NOTIFIES_ONE, 1],
  ["notifyAll, with a death at any step", NOTIFIES_ALL, 1],
])("two waiters that may give up, and %s", async (_, how, crashes) => expect(await search(how, crashes)).toBe("pass"));

describe("a mutant loses a notification", () => {
  test.each([
    ["that does not wake", ["this.memory.notify(cell);", ""], NOTIFIES_ONE, 0],
    [
      "that withdraws blindly",
      [
        "this.memory.compareAndSwap(this.cells.notified(me), seen, seen + 1) !== seen",
        "this.memory.store(this.cells.notified(me), seen + 1) || !this.memory.abortRequested()",
      ],
      NOTIFIES_ONE,
      0,
    ],
    [
      "that does not try again after a waiter has withdrawn",
      ["oldest.notified + 1);", "oldest.notified + 1) || true;"],
      NOTIFIES_ONE,
      0,
    ],
    ["that does not pass a dead thread's on", ["this.passOn(dead);", "this.close(dead);"], NOTIFIES_ONE, 1],
    ["that leaves a dead thread waiting", ["this.close(dead, this.notifyThread(dead));", ""], NOTIFIES_ONE, 1],
    [
      "that closes a wait before it has passed the notice on",
      [/(this.notifyOne\(\);)\s*(this.close\(me\);)/, "$2 $1"],
      NOTIFIES_ONE,
      2,
    ],
  ])("%s", async (_, edit, how, crashes) => expect(await search(how, crashes, edit)).toBe("A notification was lost."));
});
