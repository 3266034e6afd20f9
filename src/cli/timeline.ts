import type { Algorithm } from "../algorithms/algorithm.js";
import type { Bounds } from "../model/run/bounds.js";
import { Execution } from "../model/run/execution.js";
import { foldSpins, type Row, spinText } from "../model/run/fold-spins.js";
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

export interface TimelineView {
  /** The model under which an access is local or remote. */
  readonly model: CostModel;
  /** Whether a spin takes one row. */
  readonly folds: boolean;
}

/** Steps down the page, in one column for each thread that takes any. With too many for the screen, a plain list. */
export class Timeline {
  private steps = 0;
  /** The step's number, until its first line is out. */
  private label = "";
  private readonly threads: number[];
  /** Of the text in a column. */
  private readonly width: number;
  private readonly holders = new Set<number>();

  constructor(
    private readonly terminal: Terminal,
    private readonly kind: Algorithm["kind"],
    private readonly view: TimelineView,
    movers: readonly number[],
  ) {
    this.threads = [...new Set(movers)].sort((first, second) => first - second);
    this.width = Math.min(WIDEST_COLUMN, Math.floor((terminal.screen.columns - GUTTER) / this.threads.length) - 3);
    terminal.say(`R is a remote access and L a local one, in the ${view.model.toUpperCase()} model.`, "dim");
    if (this.isList) return;
    terminal.say("A column's edge is # while its thread is in the critical section.", "dim");
    const head = this.threads.map((thread) => ` | ${`thread ${thread}`.padEnd(this.width)}`).join("");
    terminal.print(terminal.paint(`${"step".padStart(GUTTER)}${head}`.trimEnd(), "bold"));
  }

  private get isList(): boolean {
    return this.width < NARROWEST_COLUMN;
  }

  print(events: readonly StepEvent[]): void {
    const rows = this.view.folds ? foldSpins(events) : events.map((event, index): Row => ({ index, event }));
    for (const { index, event, spin } of rows) {
      this.label = String(this.steps + index + 1);
      if (spin) {
        const remote = spin.indices.filter((each) => events[each]?.access?.remote[this.view.model]).length;
        this.printLine([event.thread, `${spinText(spin)}, ${remote} R`, remote > 0 ? "yellow" : "dim"]);
      } else this.printStep(event);
    }
    this.steps += events.length;
  }

  private printStep(event: StepEvent): void {
    const { thread, access, buffer } = event;
    const announce = (happening: Happening): void => {
      if (happening === "enter") this.holders.add(thread);
      this.printLine([thread, happeningText(happening, event, this.kind), STYLE_OF[happening] ?? "cyan"]);
      if (happening === "leave" || happening === "crash") this.holders.delete(thread);
    };

    event.before.forEach(announce);
    if (access) {
      const isRemote = access.remote[this.view.model];
      this.printLine([thread, `${isRemote ? "R" : "L"} ${access.text}`, isRemote ? "yellow" : undefined]);
    }
    if (buffer && access?.route && access.wrote) {
      const stores = buffer.map(({ name, text }) => `${name}=${text}`);
      this.printLine([thread, `buffer: ${stores.join(", ") || "empty"}`, "dim"]);
    }
    event.after.forEach(announce);
    for (const sleeper of event.woke) this.printLine([sleeper, `woken by thread ${thread}`, "cyan"]);
    if (event.to === "failed" && event.violation) this.printLine([thread, "THROWS", "red"]);
  }

  private printLine([thread, text, style]: Line): void {
    const { terminal, width } = this;
    const edge = (each: number): string => (this.holders.has(each) ? " # " : " | ");
    const prefix = this.isList ? ` ${`thread ${thread}`.padEnd(9)}${edge(thread)}` : "";
    const room = this.isList ? terminal.screen.columns - GUTTER - prefix.length : width;
    wrap(printable(text), room, "  ").forEach((part) => {
      const painted = terminal.paint(part, style);
      const cell = (each: number): string =>
        edge(each) + (each === thread ? painted + " ".repeat(width - part.length) : " ".repeat(width));
      const body = this.isList ? prefix + painted : this.threads.map(cell).join("");
      terminal.print((this.label.padStart(GUTTER) + body).trimEnd());
      this.label = "";
    });
  }
}

export function printSteps(
  terminal: Terminal,
  algorithm: Algorithm,
  bounds: Bounds,
  { schedule, loop }: Pick<Failure, "schedule" | "loop">,
  view: TimelineView,
): void {
  const execution = new Execution(algorithm, bounds);
  const movers = [...schedule, ...(loop ?? [])].map(({ thread }) => thread);
  const timeline = new Timeline(terminal, algorithm.kind, view, movers);
  timeline.print(execution.run(schedule));
  if (loop === undefined) return;
  terminal.say(loop.length === 0 ? "Nothing more has to happen." : "These steps can then repeat for ever:", "bold");
  timeline.print(execution.run(loop));
}
