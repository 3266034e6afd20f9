import type { Algorithm, Property } from "../../algorithms/algorithm.js";
import { ModelError } from "../errors.js";
import type { Instance } from "../run/instance.js";
import type { Violation } from "../run/safety.js";
import { isEntering, isInLine, mayLinger, type Phase } from "../run/thread-state.js";
import { Components } from "./components.js";
import type { Failure, Graph } from "./graph.js";
import { follow } from "./order.js";
import { findDeadlock, findStarvation } from "./progress.js";
import { Waits } from "./waits.js";
import { hasRival, overtaken, passedByAnyone, unopposed, type Watch } from "./watches.js";

/** Every property that the checker knows. */
export const PROPERTIES: readonly Property[] = [
  "exclusion",
  "deadlock-freedom",
  "starvation-freedom",
  "bounded-exit",
  "concurrent-entering",
  "strong-concurrent-entering",
  "fcfs",
  "fife",
  "bounded-overtaking",
];

const NEED_A_DOORWAY: readonly Property[] = ["strong-concurrent-entering", "fcfs", "fife", "bounded-overtaking"];

export function resolveProperties(algorithm: Algorithm, wanted: readonly Property[] | undefined): Property[] {
  const names = wanted ?? algorithm.guarantees ?? ["exclusion", "deadlock-freedom"];
  const unknown = Array.isArray(names) ? names.filter((name) => !PROPERTIES.includes(name)) : [names];
  if (unknown.length > 0) throw new ModelError(`Unknown property ${unknown[0]}. Choose from ${PROPERTIES.join(", ")}.`);
  return PROPERTIES.filter((property) => names.includes(property));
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
    let shortest: Failure | undefined;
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

  failures(property: Property, thread: number): (Failure | undefined)[] {
    const { graph } = this;
    const { instance } = graph.space;
    const inPhase = (phase: Phase) => graph.where(thread, (state) => mayLinger(state) && state.phase === phase);
    const waitsWhere = (hasState: (state: number) => boolean, where: string, hasEdge = (_edge: number) => true) =>
      this.firstWait(new Waits(graph, this.components, thread, { hasState, hasEdge }), {
        property,
        message: `Thread ${thread} can be kept waiting ${where}.`,
      });

    switch (property) {
      case "deadlock-freedom": {
        // Whoever runs the recovery may be the very thread that it would wait for.
        if (instance.bounds.crashes === 0) return [];
        return [waitsWhere(inPhase("recovering"), "in its recovery", (edge) => graph.mover(edge) === thread)];
      }
      case "bounded-exit":
        return [waitsWhere(inPhase("exiting"), "in its exit")];
      case "concurrent-entering": {
        const lingers = graph.where(thread, (state) => mayLinger(state) && isEntering(state));
        const isUnopposed = (state: number): boolean =>
          lingers(state) && !hasRival(instance, thread, (each) => graph.thread(state, each));
        return [waitsWhere(isUnopposed, "while no thread wants a conflicting session")];
      }
      case "strong-concurrent-entering":
        return [this.waitAfter(unopposed(instance, thread))];
      case "fife":
        return passedByAnyone(instance, property, thread).map((watch) => this.waitAfter(watch));
      case "fcfs":
        return [
          waitsWhere(inPhase("doorway"), "in its doorway, which has to be bounded"),
          ...passedByAnyone(instance, property, thread).map((watch) => this.reach(watch)),
        ];
      case "bounded-overtaking":
        return [this.reach(overtaken(instance, thread))];
      default:
        return [];
    }
  }

  private firstWait(waits: Waits, violation: Violation): Failure | undefined {
    const state = waits.first;
    if (state === undefined) return undefined;
    return { ...violation, schedule: this.graph.scheduleTo(state), loop: waits.loopAt(state) };
  }

  private reach(watch: Watch): Failure | undefined {
    const found = follow(this.graph, watch, () => true);
    return found && { property: watch.property, message: watch.message, schedule: found.schedule };
  }

  private waitAfter(watch: Watch): Failure | undefined {
    const { graph } = this;
    const { thread, property, message } = watch;
    const region = {
      hasState: graph.where(thread, (state) => mayLinger(state) && isInLine(state)),
      hasEdge: () => true,
    };
    this.waitsInLine[thread] ??= new Waits(graph, this.components, thread, region);
    const waits = this.waitsInLine[thread];
    const found = follow(graph, watch, waits.has);
    return found && { property, message, schedule: found.schedule, loop: waits.loopAt(found.state) };
  }
}
