import type { Property } from "../../algorithms/algorithm.js";
import { ModelError } from "../errors.js";
import type { Instance } from "../run/instance.js";
import { isInLine, Mark, mayLinger } from "../run/thread-state.js";
import { Components } from "./components.js";
import type { Failure, Graph } from "./graph.js";
import { type Obligation, obligationsOf } from "./obligations.js";
import { follow } from "./order.js";
import { findDeadlock, findShutOut, findStarvation } from "./progress.js";
import { Waits } from "./waits.js";
import { type Watch, watchesOf } from "./watches.js";

/** Every property that the checker knows. */
export const PROPERTIES: readonly Property[] = [
  "exclusion",
  "deadlock-freedom",
  "starvation-freedom",
  "bounded-exit",
  "bounded-abort",
  "concurrent-occupancy",
  "concurrent-entering",
  "strong-concurrent-entering",
  "fcfs",
  "fife",
  "bounded-overtaking",
];

const NEED_A_DOORWAY: readonly Property[] = ["strong-concurrent-entering", "fcfs", "fife", "bounded-overtaking"];

export function resolveProperties(
  { algorithm, bounds }: Instance,
  wanted: readonly Property[] | undefined,
): Property[] {
  const names = wanted ?? algorithm.guarantees ?? ["exclusion", "deadlock-freedom"];
  const unknown = Array.isArray(names) ? names.filter((name) => !PROPERTIES.includes(name)) : [names];
  if (unknown.length > 0) throw new ModelError(`Unknown property ${unknown[0]}. Choose from ${PROPERTIES.join(", ")}.`);
  if (!bounds.aborts && wanted?.includes("bounded-abort")) {
    throw new ModelError("bounded-abort cannot be checked where nobody gives up. Turn aborts on.");
  }
  return PROPERTIES.filter((property) => names.includes(property) && (bounds.aborts || property !== "bounded-abort"));
}

/** Without a doorway nobody is ever in line, and these properties could not fail. */
export function requireDoorway(instance: Instance, properties: readonly Property[]): void {
  const property = properties.find((each) => NEED_A_DOORWAY.includes(each));
  if (property === undefined || instance.sawDoorway) return;
  throw new ModelError(`${property} cannot be checked, because ${instance.algorithm.name} never calls passDoorway().`);
}

/** Looks for a failure of any property but exclusion. One that is found in part of a graph is a failure of the whole. */
export function analyse(graph: Graph, properties: readonly Property[]): Failure | undefined {
  const analysis = new Analysis(graph);
  const progress = analysis.progress(
    properties.includes("deadlock-freedom"),
    properties.includes("starvation-freedom"),
  );
  if (progress) return progress;
  for (const property of properties) {
    let shortest = property === "concurrent-occupancy" ? analysis.occupancy() : undefined;
    for (let thread = 0; thread < graph.space.threads; thread++) {
      for (const failure of analysis.failures(property, thread)) {
        if (failure && (!shortest || failure.schedule.length < shortest.schedule.length)) shortest = failure;
      }
    }
    if (shortest) return shortest;
  }
  return undefined;
}

class Analysis {
  private readonly components: Components;
  private readonly waitsInLine: Waits[] = [];

  constructor(private readonly graph: Graph) {
    this.components = new Components(graph);
  }

  progress(deadlock: boolean, starvation: boolean): Failure | undefined {
    const starved = starvation ? findStarvation(this.graph, this.components) : undefined;
    // A deadlock starves somebody, so there is no need to look for one where nobody starves.
    if (!deadlock || (starvation && !starved)) return starved;
    return findDeadlock(this.graph, this.components) ?? starved;
  }

  occupancy(): Failure | undefined {
    return findShutOut(this.graph, this.components);
  }

  failures(property: Property, thread: number): (Failure | undefined)[] {
    const { instance } = this.graph.space;
    return [
      ...obligationsOf(instance, property, thread).map((obligation) => this.breach(obligation)),
      ...watchesOf(instance, property, thread).map((watch) => this.complete(watch)),
    ];
  }

  private breach({
    property,
    message,
    thread,
    applies,
    isExcused,
    onlyAlone,
    givesUp,
  }: Obligation): Failure | undefined {
    const { graph } = this;
    const lingers = graph.where(thread, (state) => mayLinger(state) && applies(state));
    const waits = new Waits(graph, this.components, thread, {
      hasState: (state) => lingers(state) && !isExcused?.((each) => graph.thread(state, each)),
      hasEdge: (edge) => (graph.mover(edge) === thread ? !(givesUp && graph.marks(edge) & Mark.STAYS) : !onlyAlone),
    });
    const state = waits.first;
    if (state === undefined) return undefined;
    return { property, message, schedule: graph.scheduleTo(state), loop: waits.loopAt(state) };
  }

  private complete(watch: Watch): Failure | undefined {
    const { property, message } = watch;
    const waits = watch.forbidsWaiting ? this.waitsOf(watch.thread) : undefined;
    const found = follow(this.graph, watch, waits?.has ?? (() => true));
    return found && { property, message, schedule: found.schedule, ...(waits && { loop: waits.loopAt(found.state) }) };
  }

  private waitsOf(thread: number): Waits {
    this.waitsInLine[thread] ??= new Waits(this.graph, this.components, thread, {
      hasState: this.graph.where(thread, (state) => mayLinger(state) && isInLine(state)),
      hasEdge: () => true,
    });
    return this.waitsInLine[thread];
  }
}
