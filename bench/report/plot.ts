import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { printable } from "../../src/cli/terminal.js";

export const INK = "#1f2328";
export const MUTED = "#6e7781";
/** Okabe and Ito's colours, which stay apart under colour blindness. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK] as const;

const SVG = "http://www.w3.org/2000/svg";
const CHARACTER_WIDTH = 6.8;

/** The margin that these labels need. */
export const roomFor = (labels: readonly string[]): number =>
  24 + CHARACTER_WIDTH * Math.max(0, ...labels.map((label) => label.length));

/** A standalone SVG file. It brings its own white ground, so it reads the same on a light page and a dark one. */
export function render(title: string, options: Plot.PlotOptions): string {
  const { document } = parseHTML("<html></html>");
  const style = { color: INK, fontSize: "12px", fontFamily: "Helvetica, Arial, sans-serif" };
  const svg = Plot.plot({ width: 720, marginTop: 48, marginBottom: 48, ariaLabel: title, ...options, style, document });
  const element = (name: string, attributes: Record<string, string>): Element => {
    const made = document.createElementNS(SVG, name);
    for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
    return made;
  };
  const heading = element("text", {
    x: "14",
    y: "24",
    "text-anchor": "start",
    "font-size": "14",
    "font-weight": "bold",
  });
  heading.textContent = printable(title);
  svg.prepend(element("rect", { width: "100%", height: "100%", rx: "6", fill: "white" }), heading);
  svg.setAttribute("xmlns", SVG);
  return `${svg.outerHTML}\n`;
}
