import { expect, test } from "vitest";
import { ABORTED } from "../../src/algorithms/algorithm.js";
import { check } from "../../src/model/index.js";
import { declareSlots, NO_SLOT, Slots } from "../../src/protocols/slots.js";
import { mutateModule } from "../support/mutate.js";

/**
 * One slot, as a mutex. A recovered thread comes back under a new id, and every thread first acts as one more watcher
 * of the latest death, so watchers race with each other and with the slot's next user, and may die half-way.
 */
const oneSlot = (SlotsClass) => ({
  name: "one-slot",
  kind: "mutex",
  abortable: true,
  cells: (declare) => ({
    slotCells: declareSlots(declare, 1),
    lastDead: declare.global("lastDead", { initial: -1 }),
    life: declare.perThread("life"),
  }),
  protocol(memory, { slotCells, lastDead, life }, { me, threads }) {
    const slots = new SlotsClass(memory, slotCells, 1);
    const myId = () => me + threads * memory.load(life(me));
    const PARENT = 99;
    return {
      enter() {
        const [id, dead] = [myId(), memory.load(lastDead)];
        if (dead >= 0)
          slots.reclaim(
            (each) => each === dead,
            id,
            () => {},
          );
        return memory.untilOrAbort(() => slots.take(id, 0) !== NO_SLOT) ? undefined : ABORTED;
      },
      exit: () => slots.free(0),
      recover() {
        const id = myId();
        memory.store(lastDead, id);
        slots.reclaim(
          (each) => each === id,
          PARENT,
          () => {},
        );
        memory.fetchAdd(life(me), 1);
      },
    };
  },
});

const options = {
  threads: 3,
  passages: 2,
  crashes: 1,
  properties: ["exclusion"],
  invariant: (view) => [0, 1, 2].some((thread) => view.phase(thread) !== "idle") || view.read("owner[0]") === 0,
};

test("a slot has one user and is never lost, whoever dies and however many watch", () => {
  expect(check(oneSlot(Slots), options)).toMatchObject({ verdict: "pass" });
});

test("a watcher that does not claim the slot first is caught", async () => {
  const mutant = await mutateModule("src/protocols/slots.ts", [
    " && memory.compareAndSwap(cell, owner, -(me + 1)) === owner",
    "",
  ]);
  expect(check(oneSlot(mutant.Slots), options).failure?.property).toBe("exclusion");
});
