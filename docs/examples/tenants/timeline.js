// Records what each worker did and when, and draws it. Nothing here is needed to use the lock.
import { threadId } from "node:worker_threads";

const COLUMNS = 60;
const LOADING = "=";
const WRONG = "!";

/** Milliseconds on a clock that all threads share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

export class Recorder {
  spans = [];

  constructor(tenant) {
    this.tenant = tenant;
  }

  async loading(load) {
    const start = now();
    await load();
    this.spans.push({ threadId, start, end: now(), mark: LOADING });
  }

  async answering(answer) {
    const start = now();
    const isRight = await answer();
    this.spans.push({ threadId, start, end: now(), mark: isRight ? this.tenant : WRONG });
  }
}

export const LEGEND = `${LOADING} loading a model   A answering for A   ${WRONG} a wrong answer   · waiting`;

/** For each run, its totals and a line for each worker. All are drawn to one scale. */
export function draw(runs, threadIds) {
  const msPerColumn = Math.max(...runs.map(({ start, end }) => end - start)) / COLUMNS;
  return runs.map(({ title, spans, start, end }) => {
    const [wrong, loads] = [WRONG, LOADING].map((counted) => spans.filter(({ mark }) => mark === counted).length);
    const times = Array.from({ length: COLUMNS }, (_, column) => start + (column + 0.5) * msPerColumn);
    const markAt = (thread, time) =>
      spans.find((span) => span.threadId === thread && span.start <= time && time < span.end)?.mark ?? "·";
    const lines = threadIds.map((thread, index) => {
      const marks = times.filter((time) => time < end).map((time) => markAt(thread, time));
      return `  worker ${index + 1}  ${marks.join("")}`;
    });
    return [`${title}: ${wrong} wrong answers, ${loads} loads, ${Math.round(end - start)} ms`, ...lines].join("\n");
  });
}
