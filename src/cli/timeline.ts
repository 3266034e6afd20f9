import type { Algorithm } from "../algorithms/algorithm.js";
import type { Bounds } from "../model/run/bounds.js";
import { Execution } from "../model/run/execution.js";
import type { CostModel } from "../model/run/remote-references.js";
import type { Happening, StepEvent } from "../model/run/step-event.js";
import { happeningText } from "../model/run/step-text.js";
import type { Failure } from "../model/search/graph.js";
import { printable, type Style, type Terminal, wrap } from "./terminal.js";

const GUTTER = 5;
const NARROWEST_COLUMN = 14;
const WIDEST_COLUMN = 44;
const STYLE_OF: Partial<Record<Happening, Style>> = { enter: "green", leave: "green", crash: "red", stall: "red" };

type Line = readonly [thread: number, text: string, style?: Style];

/** Steps down the page, in one column for each thread that takes any. With too many for the screen, a plain list. */
export class Timeline {
  private steps = 0;
  private readonly threads: number[];
  /** Of the text in a column. */
  private readonly width: number;
  private readonly holders = new Set<number>();

  constructor(
    private readonly terminal: Terminal,
    private readonly kind: Algorithm["kind"],
    private readonly model: CostModel,
    movers: readonly number[],
  ) {
    this.threads = [...new Set(movers)].sort((first, second) => first - second);
    this.width = Math.min(WIDEST_COLUMN, Math.floor((terminal.screen.columns - GUTTER) / this.threads.length) - 3);
    terminal.say(`R is a remote access and L a local one, in the ${model.toUpperCase()} model.`, "dim");
    if (this.isList) return;
    terminal.say("A column's edge is # while its thread is in the critical section.", "dim");
    const head = this.threads.map((thread) => ` | ${`thread ${thread}`.padEnd(this.width)}`).join("");
    terminal.print(terminal.paint(`${"step".padStart(GUTTER)}${head}`.trimEnd(), "bold"));
  }

  private get isList(): boolean {
    return this.width < NARROWEST_COLUMN;
  }

  print(events: readonly StepEvent[]): void {
    for (const event of events) {
      const { thread, access } = event;
      let label = String(++this.steps);
      const show = (line: Line): void => {
        this.printLine(label, line);
        label = "";
      };
      const announce = (happening: Happening): void => {
        if (happening === "enter") this.holders.add(thread);
        show([thread, happeningText(happening, event, this.kind), STYLE_OF[happening] ?? "cyan"]);
        if (happening === "leave" || happening === "crash") this.holders.delete(thread);
      };

      event.before.forEach(announce);
      if (access) {
        const isRemote = access.remote[this.model];
        show([thread, `${isRemote ? "R" : "L"} ${access.text}`, isRemote ? "yellow" : undefined]);
      }
      event.after.forEach(announce);
      for (const sleeper of event.woke) show([sleeper, `woken by thread ${thread}`, "cyan"]);
      if (event.to === "failed") show([thread, "THROWS", "red"]);
    }
  }

  private printLine(label: string, [thread, text, style]: Line): void {
    const { terminal, width } = this;
    const edge = (each: number): string => (this.holders.has(each) ? " # " : " | ");
    const prefix = this.isList ? ` ${`thread ${thread}`.padEnd(9)}${edge(thread)}` : "";
    const room = this.isList ? terminal.screen.columns - GUTTER - prefix.length : width;
    wrap(printable(text), room, "  ").forEach((part, index) => {
      const painted = terminal.paint(part, style);
      const cell = (each: number): string =>
        edge(each) + (each === thread ? painted + " ".repeat(width - part.length) : " ".repeat(width));
      const body = this.isList ? prefix + painted : this.threads.map(cell).join("");
      terminal.print(((index === 0 ? label : "").padStart(GUTTER) + body).trimEnd());
    });
  }
}

export function printFailure(
  terminal: Terminal,
  algorithm: Algorithm,
  bounds: Bounds,
  failure: Failure,
  model: CostModel,
): void {
  const { schedule, loop } = failure;
  const execution = new Execution(algorithm, bounds);
  const movers = [...schedule, ...(loop ?? [])].map(({ thread }) => thread);
  const timeline = new Timeline(terminal, algorithm.kind, model, movers);
  timeline.print(execution.run(schedule));
  if (loop === undefined) return;
  terminal.say(loop.length === 0 ? "Nothing more has to happen." : "These steps can then repeat for ever:", "bold");
  timeline.print(execution.run(loop));
}
