import { describe, expect, test } from "vitest";
import { catalogue } from "../../../dist/internal.js";
import { Execution } from "../../../dist/model.js";

/** Runs one request that gives up wherever it is asked, as `tryAcquire` does. */
function tryToEnter(execution, thread) {
  for (let steps = 0; steps < 200; steps++) {
    const moves = execution.moves(thread);
    const { to } = execution.step(moves.find((move) => move.choices?.includes("give-up")) ?? moves[0]);
    if (to === "critical" || to === "idle") return to === "critical";
  }
  throw new Error(`Thread ${thread} neither entered nor gave up.`);
}

describe.each(catalogue.filter(({ kind, abortable }) => kind === "mutex" && abortable))("$name", (algorithm) => {
  test("a try succeeds on a free lock and fails on a held one, whoever held it or tried last", () => {
    const threads = [0, 1, 2, 3, 4];
    const execution = new Execution(algorithm, { threads: threads.length, counterLimit: 1000 });
    for (const holder of threads) {
      for (const rival of threads.filter((thread) => thread !== holder)) {
        expect(tryToEnter(execution, holder)).toBe(true);
        expect(tryToEnter(execution, rival)).toBe(false);
        expect(execution.runUntil(holder, "idle")).toBe(true);
      }
    }
  });
});
