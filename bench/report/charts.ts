import * as Plot from "@observablehq/plot";
import { printable } from "../../src/cli/terminal.js";
import { keyOf } from "../harness/entry.js";
import type { Spread } from "../harness/statistics.js";
import { gridsOf } from "./grid.js";
import { heatMap } from "./heat-map.js";
import { COLOURS, INK, MUTED, render, roomFor } from "./plot.js";
import { crowdingMark, type Report } from "./report.js";
import { rate, roundNumber } from "./text.js";

const ROW_HEIGHT = 22;
const BAR_HEIGHT = 28;
const FRAME_HEIGHT = 96;

interface Bar extends Spread {
  readonly label: string;
}

/** Medians as bars, each with a line beneath it from its lowest run to its highest. */
function barChart(title: string, axis: string, bars: readonly Bar[]): string {
  const labels = bars.map(({ label }) => label);
  const marginLeft = roomFor(labels);
  return render(title, {
    width: marginLeft + 480,
    height: FRAME_HEIGHT + BAR_HEIGHT * bars.length,
    marginLeft,
    marginRight: 60,
    x: {
      label: axis,
      labelAnchor: "center",
      labelArrow: false,
      labelOffset: 36,
      grid: true,
      tickFormat: rate,
      ticks: 5,
    },
    y: { domain: labels, label: null, tickSize: 0, padding: 0.45 },
    marks: [
      Plot.barX(bars, { x: "median", y: "label", fill: COLOURS[5] }),
      Plot.ruleY(bars, { x1: "low", x2: "high", y: "label", dy: 10, stroke: MUTED }),
      Plot.text(bars, { x: "median", y: "label", text: (bar) => rate(bar.median), dx: 5, textAnchor: "start" }),
    ],
  });
}

/** A heat map if the run was one grid and nothing else, and otherwise the throughput of every entry. */
export function reportChart({ results, verdicts, machine }: Report): string {
  const [grid] = gridsOf(verdicts);
  if (grid?.cells.length === verdicts.length)
    return heatMap(`Throughput over a futex mutex: ${grid.row}`, grid, machine);
  const bars = results.flatMap(({ score, ...entry }) =>
    score ? [{ ...score.throughput, label: printable(keyOf(entry)) + crowdingMark(entry.load.threads, machine) }] : [],
  );
  const title = `Throughput on ${machine.cores} cores, Node ${machine.node} († more threads than cores)`;
  return barChart(title, "Passages a second: the median, and a line from the lowest run to the highest", bars);
}

export interface Tile {
  readonly row: string;
  readonly column: string;
  readonly value: number;
}

/** Too many series for lines: a grid of rates, darker for faster on a logarithmic scale. */
export function heatChart(title: string, axis: string, tiles: readonly Tile[]): string {
  const rows = [...new Set(tiles.map(({ row }) => row))];
  const columns = [...new Set(tiles.map(({ column }) => column))];
  const values = tiles.map(({ value }) => Math.max(1, value));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const isDark = ({ value }: Tile): boolean => Math.log(value / low) > 0.6 * Math.log(high / low);
  return render(title, {
    height: FRAME_HEIGHT + ROW_HEIGHT * rows.length,
    marginTop: 80,
    marginBottom: 16,
    marginLeft: roomFor(rows),
    x: { type: "band", domain: columns, axis: "top", label: axis, labelOffset: 38, tickSize: 0, padding: 0.02 },
    y: { domain: rows, label: null, tickSize: 0, padding: 0.06 },
    color: { type: "log", scheme: "blues", domain: [low, high], clamp: true },
    marks: [
      Plot.cell(tiles, { x: "column", y: "row", fill: values }),
      ...[true, false].map((dark) =>
        Plot.text(tiles, {
          filter: (tile) => isDark(tile) === dark,
          x: "column",
          y: "row",
          text: (tile) => rate(tile.value),
          fill: dark ? "white" : INK,
        }),
      ),
    ],
  });
}

export interface Point {
  readonly series: string;
  readonly x: number;
  readonly y: number;
}

/** Hollow symbols tell series apart without colour, and show where two coincide. */
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;

/** To the right of the plot, past the values at the lines' ends. */
const LEGEND_AT = 52;
/** The part of the vertical axis that a line of text takes. */
const LABEL_HEIGHT = 0.05;

/** The last point of each series, but for those whose label would overlap another's. */
function labelledEnds(points: readonly Point[], scale: "log" | "linear"): Point[] {
  const heightOf = ({ y }: Point): number => (scale === "log" ? Math.log(y) : y);
  const heights = points.map(heightOf);
  const span = Math.max(...heights) - (scale === "log" ? Math.min(...heights) : 0);
  const ends: Point[] = [];
  for (const end of new Map(points.map((point) => [point.series, point])).values()) {
    const overlaps = (other: Point): boolean =>
      other.x === end.x && Math.abs(heightOf(other) - heightOf(end)) <= LABEL_HEIGHT * span;
    if (!ends.some(overlaps)) ends.push(end);
  }
  return ends;
}

/** The horizontal axis is logarithmic, with a tick at each point. */
export function lineChart(
  title: string,
  points: readonly Point[],
  across: string,
  up: { readonly label: string; readonly scale: "log" | "linear" },
): string {
  const names = [...new Set(points.map(({ series }) => series))];
  const lines = names.flatMap((name, index) => {
    const own = points.filter(({ series }) => series === name);
    const stroke = COLOURS[index % COLOURS.length];
    const look = { stroke, symbol: SYMBOLS[index % SYMBOLS.length], r: 5 };
    const key = { frameAnchor: "top-right", dy: 8 + 20 * index } as const;
    return [
      Plot.line(own, { x: "x", y: "y", stroke }),
      Plot.dot(own, { x: "x", y: "y", ...look }),
      Plot.dot([name], { ...key, ...look, dx: LEGEND_AT }),
      Plot.text([name], { ...key, dx: LEGEND_AT + 12, textAnchor: "start", lineAnchor: "middle" }),
    ];
  });
  const ticks = [...new Set(points.map(({ x }) => x))];
  const labelling = { labelAnchor: "center", labelArrow: false } as const;
  return render(title, {
    width: 520 + LEGEND_AT + roomFor(names),
    height: 360,
    marginLeft: 64,
    marginRight: LEGEND_AT + roomFor(names),
    x: { type: "log", inset: 10 },
    y: {
      type: up.scale,
      zero: up.scale === "linear",
      nice: true,
      grid: true,
      label: up.label,
      labelOffset: 48,
      ...labelling,
    },
    marks: [
      Plot.axisX(ticks, { text: roundNumber, label: across, labelOffset: 36, ...labelling }),
      ...lines,
      Plot.text(labelledEnds(points, up.scale), {
        x: "x",
        y: "y",
        text: ({ y }) => rate(y),
        dx: 9,
        textAnchor: "start",
      }),
    ],
  });
}
