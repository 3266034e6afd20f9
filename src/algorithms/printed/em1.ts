import type { Algorithm } from "../algorithm.js";
import { em0Steps, IDLE, WANT } from "../mutex/em0.js";
import { type Em1Cells, em1Cells, wakeEveryone } from "../mutex/em1.js";

/** Huang and Chien, algorithm 2, as printed. */
export const printedEm1: Algorithm<Em1Cells> = {
  name: "em1",
  kind: "mutex",
  spinsLocally: true,
  cells: em1Cells,

  protocol(memory, cells, self) {
    const { turn, flagOf, permittedOf } = cells;
    const { me, threads } = self;
    const { claim, handOver } = em0Steps(memory, cells, self);
    const isMe = (thread: number): boolean => thread === me;

    function lookAt(ahead: number): number {
      // The fault: `turn` has been read already, so this can erase the wake-up of the release that moved it.
      memory.store(permittedOf(me), 0);
      if (memory.load(flagOf(ahead)) === IDLE) return (ahead + 1) % threads;
      memory.until(() => memory.load(permittedOf(me)) === 1);
      return memory.load(turn);
    }

    return {
      enter(): void {
        memory.store(flagOf(me), WANT);
        memory.passDoorway();
        memory.repeat(() => {
          memory.fold(() => {
            const favoured = memory.load(turn);
            return isMe(favoured) ? me : memory.iterate(favoured, lookAt, isMe);
          });
          return claim();
        });
      },

      exit(): void {
        handOver();
        wakeEveryone(memory, cells, threads);
      },
    };
  },
};
