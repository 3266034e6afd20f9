import type { Algorithm } from "../algorithm.js";
import { CLAIM, em0Steps, IDLE, WANT } from "../mutex/em0.js";
import { type Em1Cells, em1Cells, wakeEveryone } from "../mutex/em1.js";

/** Where the progress loop has got to, and whether its last round ended with a wake-up. */
type Scan = { readonly ahead: number; readonly woken: boolean };

/**
 * Huang and Chien, algorithm 3, as printed. With `clearsEarly` it has the first of its three repairs, whose deadlock
 * would otherwise hide the lost wake-up.
 */
export function printedEm2({ clearsEarly }: { readonly clearsEarly: boolean }): Algorithm<Em1Cells> {
  return {
    name: "em2",
    kind: "mutex",
    spinsLocally: true,
    cells: em1Cells,

    protocol(memory, cells, self) {
      const { turn, flagOf, permittedOf } = cells;
      const { me, threads } = self;
      // A fault: this claim reads `turn` once, which is not enough beside a fast track.
      const { claim, handOver } = em0Steps(memory, cells, self);
      const isDone = ({ ahead }: Scan): boolean => ahead === me;

      function startScan(woken: boolean): Scan {
        if (clearsEarly) memory.store(permittedOf(me), 0);
        return { ahead: memory.load(turn), woken };
      }

      function lookAhead({ ahead }: Scan): Scan {
        // A fault: as in em1, this can erase a wake-up.
        if (!clearsEarly) memory.store(permittedOf(me), 0);
        if (memory.load(flagOf(ahead)) === IDLE) return { ahead: (ahead + 1) % threads, woken: false };
        memory.until(() => memory.load(permittedOf(me)) === 1);
        return startScan(true);
      }

      function progressLoop(): boolean {
        const start = startScan(false);
        return (isDone(start) ? start : memory.iterate(start, lookAhead, isDone)).woken;
      }

      return {
        enter(): void {
          memory.store(flagOf(me), WANT);
          memory.passDoorway();
          memory.repeat(() => {
            if (!memory.fold(progressLoop)) return claim();
            memory.store(flagOf(me), CLAIM);
            return true;
          });
        },

        exit(): void {
          // A fault: `next` may be a predecessor that has passed the turn on and is not yet idle.
          const next = handOver();
          if (next === me) wakeEveryone(memory, cells, threads);
          else memory.store(permittedOf(next), 1);
        },
      };
    },
  };
}
