import { describe, expect, test } from "vitest";
import { catalogue } from "../../../dist/internal.js";
import { Execution } from "../../../dist/model.js";
import { seeded } from "../../support/shared.js";
import { shipped } from "./variants.js";

const givesUp = (move) => move.choices?.includes("give-up") ?? false;

const abortable = catalogue.filter(
  ({ name, kind, abortable }) => abortable && name !== "lease" && (kind === "group" || name === "abortable-fcfs"),
);

test.each(abortable)("a try on a free $name succeeds, whatever was given up before", (algorithm) => {
  const random = seeded(1);
  const execution = new Execution(algorithm, { threads: 3 });
  const busy = () => [0, 1, 2].filter((thread) => execution.thread(thread).phase !== "idle");
  const pick = (items) => items[Math.floor(random() * items.length)];

  for (let round = 0; round < 4; round++) {
    for (let step = 0; step < 100; step++) execution.step(pick(execution.moves(pick([0, 1, 2]))));
    while (busy().length > 0) execution.step(pick(execution.moves(pick(busy()))));

    const thread = round % 3;
    do {
      const moves = execution.moves(thread);
      execution.step(moves.find(givesUp) ?? pick(moves));
    } while (execution.thread(thread).phase !== "idle");
    expect(execution.passages.at(-1)).toMatchObject({ thread, outcome: "exit" });
  }
  expect(execution.violation).toBeUndefined();
  expect(execution.passages.map(({ outcome }) => outcome)).toContain("abort");
});

test("a thread that leaves abortable-fcfs and comes back goes to the end of the queue", () => {
  const execution = new Execution(shipped("abortable-fcfs"), { threads: 3 });
  execution.runUntil(0, "critical");
  execution.runUntil(1, "waiting");
  execution.runUntil(2, "waiting");
  execution.step(execution.moves(1).find(givesUp));
  execution.runUntil(1, "idle");
  execution.runUntil(1, "waiting");
  execution.runUntil(0, "idle");

  expect(execution.runUntil(1, "critical")).toBe(false);
  expect(execution.runUntil(2, "critical")).toBe(true);
});

describe("Danek and Hadzilacos's case for capture, in section 2.1", () => {
  /** Whether a waiter is enabled once a later thread of its session is in, while their rival is paused in its exit. */
  function enablesTheEarlierThread(name) {
    const [rival, earlier, later] = [0, 1, 2];
    const execution = new Execution(shipped(name), { threads: 3, sessionsOf: [[2], [1], [1]] });
    execution.runUntil(rival, "critical");
    execution.runUntil(earlier, "waiting");
    expect(execution.step(rival).access).toMatchObject({ name: "status[0]", after: 0 });
    expect(execution.runUntil(later, "critical")).toBe(true);
    return execution.runUntil(earlier, "critical");
  }

  test("dh-fcfs leaves it waiting", () => expect(enablesTheEarlierThread("dh-fcfs")).toBe(false));
  test("dh-fair lets it in", () => expect(enablesTheEarlierThread("dh-fair")).toBe(true));
});
