import type { Algorithm } from "../../src/algorithms/algorithm.js";
import { oneBitStage, type StageCells, stageCells, stageRules } from "../../src/algorithms/group/one-bit-stage.js";

/** Chu's "FCFS algorithm without FCFS code": the second half of `jpt`, which excludes and keeps no order. */
const jptWithoutFcfs: Algorithm<StageCells> = {
  name: "jpt-without-fcfs",
  kind: "group",
  guarantees: ["exclusion", "deadlock-freedom", "bounded-exit", "concurrent-entering"],
  cells: stageCells,

  protocol(memory, cells, self) {
    const stage = oneBitStage(memory, cells, self, stageRules);
    return {
      enter(session: number): void {
        memory.store(cells.sessionOf(self.me), session);
        memory.passDoorway();
        stage.enter(session);
      },
      exit: stage.exit,
    };
  },
};

export default jptWithoutFcfs;
