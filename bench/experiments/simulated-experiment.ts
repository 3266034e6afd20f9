import { lineChart, type Point } from "../report/charts.js";
import { roundNumber } from "../report/text.js";
import type { Experiment } from "./experiment.js";
import { folded, image, markdownTable } from "./page.js";
import type { Figure } from "./simulated-figures.js";

const THREADS = "Threads, N";
const REFERENCES = "Remote references per passage";

function tableOf({ across = THREADS, xs, series }: Figure, points: readonly Point[]): string {
  const cell = (name: string, x: number): string =>
    points.find((point) => point.series === name && point.x === x)?.y.toFixed(1) ?? "–";
  return markdownTable({
    head: [across, ...xs.map(roundNumber)],
    rows: series.map(({ name }) => [name, ...xs.map((x) => cell(name, x))]),
  });
}

/** Draws and tabulates figures that time nothing, and so are the same on every machine. */
export const simulatedExperiment = (summary: string, figures: readonly Figure[]): Experiment => ({
  summary,
  async run({ onProgress }) {
    const markdown: string[] = [];
    const charts: Record<string, string> = {};
    for (const [index, figure] of figures.entries()) {
      const { chart, title, method, xs, series, scale, across = THREADS, up = REFERENCES } = figure;
      const points = series.flatMap(({ name, upTo = Number.POSITIVE_INFINITY, at }, position) => {
        onProgress((index + position / series.length) / figures.length, `${title}: ${name}`);
        return xs.filter((x) => x <= upTo).map((x) => ({ series: name, x, y: at(x) }));
      });
      charts[chart] = lineChart(title, points, across, { label: up, scale });
      markdown.push(`### ${title}`, method, image(chart, title), folded("The figures", tableOf(figure, points)));
    }
    return { markdown, charts };
  },
});
