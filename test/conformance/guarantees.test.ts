import { describe, expect, test } from "vitest";
import { Execution } from "../../dist/model.js";
import { Random } from "../../src/model/random.js";
import { entries, overrides } from "./plan.js";
import { testGuarantees } from "./suite.js";

describe.each(entries)("$name", (entry) => {
  test("claims exclusion and deadlock freedom, and nothing that it lacks", () => {
    expect(entry.guarantees).toEqual(expect.arrayContaining(["exclusion", "deadlock-freedom"]));
    expect(entry.lacks.filter((property) => entry.guarantees.includes(property))).toEqual([]);
  });

  test("says whether it has bounded abort, if it can give up, and concurrent occupancy, if it has sessions", () => {
    const claimed = [...entry.guarantees, ...entry.lacks];
    expect(claimed.includes("bounded-abort")).toBe(entry.abortable);
    expect(claimed.includes("concurrent-occupancy")).toBe(entry.kind === "group");
  });

  if (entry.symmetricSessions) {
    test("takes the same steps when its sessions are renamed", () => {
      const options = { threads: 3, sessions: 3 };
      const [execution, renamed] = [new Execution(entry, options), new Execution(entry, options)];
      const random = new Random(1);
      const shape = ({ access, to, after }) => [access?.name, access?.wrote, to, after];
      for (let steps = 0; steps < 600; steps++) {
        const move = random.pick(execution.moves(random.below(3)));
        if (!move) continue;
        const twin = renamed.step({ ...move, session: move.session && (move.session % 3) + 1 });
        expect(shape(twin)).toEqual(shape(execution.step(move)));
      }
    });
  }

  testGuarantees(entry, "quick", { maxStates: 1_000_000 });
});

test("every override is for an entry of the catalogue", () => {
  expect(entries.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(overrides)));
});
