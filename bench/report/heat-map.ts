import * as Plot from "@observablehq/plot";
import type { Machine } from "../harness/machine.js";
import { describeCellWork } from "../targets/grid.js";
import { type CellVerdict, cellText, type Grid } from "./grid.js";
import { INK, render } from "./plot.js";
import { crowdingMark } from "./report.js";

const CELL_HEIGHT = 34;
/** A ratio of this, or of one over it, gets the strongest colour. */
const STRONGEST = 8;
const SLOWER = "#e8743b";
const FASTER = "#4a9fd8";

/** Each cell's throughput over the futex's: a panel for each amount of work, with threads down and sessions across. */
export function heatMap(title: string, { cells, sides }: Grid, machine: Machine): string {
  const tiles = cells.filter(({ measured }) => measured !== undefined);
  const ratio = ({ measured }: CellVerdict): number => measured?.median as number;
  const place = {
    fx: ({ cell }: CellVerdict) => cell.workUs,
    x: ({ cell }: CellVerdict) => cell.sessions,
    y: ({ cell }: CellVerdict) => cell.threads,
  };
  const label = `Sessions\n\nBlue is faster than the futex, orange slower. Node ${machine.node}, ${machine.cores} cores; † more threads than cores.`;
  return render(title, {
    height: 144 + CELL_HEIGHT * sides.threads.length,
    marginTop: 68,
    marginBottom: 76,
    marginLeft: 72,
    fx: { type: "band", domain: sides.workUs, label: null, tickFormat: describeCellWork, padding: 0.08 },
    x: { type: "band", domain: sides.sessions, label, labelOffset: 64, tickSize: 0, padding: 0.03 },
    y: {
      type: "band",
      domain: sides.threads,
      label: "Threads",
      labelOffset: 48,
      tickFormat: (threads: number) => threads + crowdingMark(threads, machine),
      tickSize: 0,
      padding: 0.06,
    },
    color: { type: "log", domain: [1 / STRONGEST, 1, STRONGEST], range: [SLOWER, "#f3f3f3", FASTER], clamp: true },
    marks: [
      Plot.cell(tiles, { ...place, fill: (tile) => Math.max(1 / STRONGEST, ratio(tile)) }),
      Plot.text(tiles, { ...place, text: (tile) => `${cellText(ratio(tile))}×`, fill: INK }),
    ],
  });
}
