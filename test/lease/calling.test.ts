// The rules of calling decide only who waits for whom, so no property shows their loss. Each has a schedule that does.
import { expect, test } from "vitest";
import { lease } from "../../src/algorithms/group/lease/lease.js";
import { CALLED, DUE } from "../../src/algorithms/group/lease/word.js";
import { Execution } from "../../src/model/index.js";
import { mutate } from "../support/mutate.js";

const fallsAsleep = ({ after }) => after.includes("sleep");
const endsTurn = ({ choices }) => choices?.includes("end-turn");

/** Thread 0 holds session 1. Threads 1 and 2 wait for session 2, and thread 1 enters when 0 has left. */
function afterEntry(algorithm, isDue) {
  const run = new Execution(algorithm, { threads: 5, sessions: 3, aborts: false });
  run.runUntil({ thread: 0, session: 1 }, "critical");
  for (const thread of [1, 2]) run.runUntil({ thread, session: 2 }, fallsAsleep);
  if (isDue) {
    while (!run.moves(1).some(endsTurn)) run.step(run.moves(1)[0]);
    run.step(run.moves(1).find(endsTurn));
  }
  run.runUntil(0, "idle");
  run.runUntil(1, "critical");
  return run;
}

const standing = (run, thread) => run.read(`word[${thread}]`) & (CALLED | DUE);

function refusedAfterCall(algorithm) {
  const run = afterEntry(algorithm, false);
  run.runUntil(1, "idle");
  run.runUntil({ thread: 0, session: 1 }, "critical");
  run.runUntil(2, fallsAsleep);
  return standing(run, 2);
}

/** Which of two more waiters, behind the called one, sleep with a timer. */
function timersBehindCalled(algorithm) {
  const run = afterEntry(algorithm, true);
  for (const thread of [3, 4]) run.runUntil({ thread, session: 3 }, fallsAsleep);
  return [3, 4].filter((thread) => run.moves(thread).length > 0);
}

const calledBy = (isDue) => (algorithm) => standing(afterEntry(algorithm, isDue), 2);

test.each([
  ["a due entrant makes its friends due", calledBy(true), CALLED | DUE, "neighbours", ["CALLED | due", "CALLED"]],
  ["any other only calls them", calledBy(false), CALLED, "claim", ["call(name, mine & DUE)", "call(name, DUE)"]],
  ["a called waiter is overtaken only once", refusedAfterCall, CALLED | DUE, "queue", ["mine & CALLED ? 0 : ", ""]],
  ["one waiter times the called", timersBehindCalled, [3], "queue", ["this.neighbours.isNextToCalled(mine)", "false"]],
  ["and no other does", timersBehindCalled, [3], "queue", ["this.neighbours.isNextToCalled(mine)", "true"]],
])("%s, and a mutant differs", async (_, observe, expected, file, edit) => {
  expect(observe(lease)).toEqual(expected);
  expect(observe(await mutate("lease", `src/algorithms/group/lease/${file}.ts`, edit))).not.toEqual(expected);
});
