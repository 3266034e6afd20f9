import { expect, test } from "vitest";
import { check } from "../../src/model/index.js";
import { mutateModule } from "../support/mutate.js";

/** Holders of one session, each of whom repairs what it is told of. `repaired` counts the deaths that a repair has covered. */
const repairing = ({ isDamaged, markRepaired, reportDeath }) => ({
  name: "repairing",
  kind: "group",
  cells: (declare) => ({
    damage: declare.global("damage"),
    deaths: declare.global("deaths"),
    repaired: declare.perThread("repaired"),
  }),
  protocol: (memory, { damage, deaths, repaired }, { me }) => ({
    enter() {
      const told = memory.load(damage);
      if (isDamaged(told)) memory.store(repaired(me), memory.load(deaths));
      return told;
    },
    exit: (told) => markRepaired(memory, damage, told),
    recover() {
      memory.fold(() => void memory.fetchAdd(deaths, 1));
      reportDeath(memory, damage);
    },
  }),
});

function invariant(view) {
  if ([0, 1].some((thread) => view.phase(thread) !== "idle") || view.read("damage") & 1) return true;
  return Math.max(view.read("repaired[0]"), view.read("repaired[1]")) === view.read("deaths");
}

test.each([
  ["no repair erases a later death", [], "pass"],
  [
    "one that clears the flag blindly does",
    [["memory.compareAndSwap(cell, told, told & ~UNREPAIRED)", "memory.fetchAnd(cell, ~UNREPAIRED)"]],
    "fail",
  ],
  ["so does one where deaths are not counted", [["memory.fetchAdd(cell, ONE_DEATH)", "0"]], "fail"],
])("%s", async (_, edits, verdict) => {
  const algorithm = repairing(await mutateModule("src/algorithms/parts/damage.ts", ...edits));
  expect(check(algorithm, { sessions: 1, passages: 2, crashes: 3, properties: [], invariant }).verdict).toBe(verdict);
});
