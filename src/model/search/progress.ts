import type { Move } from "../run/moves.js";
import type { StateOf, Violation } from "../run/safety.js";
import { ENDS_REQUEST, isBusy, isEntering, Mark, mayLinger } from "../run/thread-state.js";
import type { Node } from "./automaton.js";
import { type Components, type Region, Tour } from "./components.js";
import { includeFlushes, withholdsStore } from "./flushing.js";
import type { Failure, Graph } from "./graph.js";
import { hasRival } from "./obligations.js";

const ENDS_CALL = ENDS_REQUEST | Mark.EXIT | Mark.RECOVER;

/** Whether fairness obliges a thread to move. */
export type Owes = (node: Node) => boolean;

export const owesStep: Owes = (node) => node.mustMove;
export const owesStepOutside: Owes = (node) => node.mustMove && node.state.phase !== "critical";

/** States in which a fair run can stay for ever. */
interface Trap {
  readonly region: Region;
  readonly owes: Owes;
  readonly states: Int32Array;
  /** The one nearest to the initial state. */
  readonly entry: number;
}

/** A fair run in which some thread is busy, and no request ever ends. It may spin, or sleep with nobody to wake it. */
export function findDeadlock(graph: Graph, components: Components): Failure | undefined {
  const threads = Array.from({ length: graph.space.threads }, (_, thread) => thread);
  const lingers = threads.map((thread) => graph.where(thread, mayLinger));
  const passes = threads.map((thread) => graph.where(thread, (state) => isBusy(state) && !mayLinger(state)));
  const trap = findTrap(graph, components, {
    hasState: (state) => lingers.some((test) => test(state)) && !passes.some((test) => test(state)),
    hasEdge: (edge) => (graph.marks(edge) & ENDS_REQUEST) === 0,
  });
  if (!trap) return undefined;
  const loop = fairLoop(graph, trap);
  const message = describeDeadlock(threads.length, (thread) => graph.thread(trap.entry, thread), loop);
  return { property: "deadlock-freedom", message, schedule: graph.scheduleTo(trap.entry), loop };
}

export function describeDeadlock(threads: number, stateOf: StateOf, loop: readonly Move[]): string {
  const fates = Array.from({ length: threads }, (_, thread) => thread)
    .filter((thread) => isBusy(stateOf(thread)))
    .map((thread) => `thread ${thread} ${loop.some((move) => move.thread === thread) ? "waits" : "sleeps"} for ever`);
  return `${loop.length === 0 ? "Deadlock or lost wake-up" : "Deadlock"}: ${fates.join(", ")}.`;
}

/** A fair run in which one thread never finishes its call. */
export function findStarvation(graph: Graph, components: Components): Failure | undefined {
  const best = findVictim(graph, components, (thread) => graph.where(thread, mayLinger));
  if (!best) return undefined;
  const { trap, thread } = best;
  const { phase } = graph.thread(trap.entry, thread);
  const call = phase === "exiting" ? "finishes its exit" : phase === "recovering" ? "is recovered" : "enters";
  return {
    property: "starvation-freedom",
    message: `Thread ${thread} never ${call}, although every thread that has to move keeps moving.`,
    schedule: graph.scheduleTo(trap.entry),
    loop: fairLoop(graph, trap),
  };
}

/** A run in which one thread never enters though it has no rival. It is fair, except that holders need never leave. */
export function findShutOut(graph: Graph, components: Components): Failure | undefined {
  const isUnopposed = (thread: number): Region["hasState"] => {
    const waits = graph.where(thread, (state) => mayLinger(state) && isEntering(state));
    return (state) => waits(state) && !hasRival(graph.space.instance, thread, (each) => graph.thread(state, each));
  };
  const best = findVictim(graph, components, isUnopposed, owesStepOutside);
  if (!best) return undefined;
  return { ...shutOut(best.thread), schedule: graph.scheduleTo(best.trap.entry), loop: fairLoop(graph, best.trap) };
}

export function shutOut(thread: number): Violation {
  const message = `Thread ${thread} never enters, although no thread wants a conflicting session.`;
  return { property: "concurrent-occupancy", message };
}

/** The nearest trap in which some thread stays among the states that `statesOf` gives for it. */
function findVictim(
  graph: Graph,
  components: Components,
  statesOf: (thread: number) => Region["hasState"],
  owes?: Owes,
): { trap: Trap; thread: number } | undefined {
  const excused = graph.space.instance.algorithm.starvedByWithdrawals ? Mark.ABORT | Mark.EXHAUST : 0;
  const hasEdge = (edge: number): boolean => (graph.marks(edge) & excused) === 0;
  let best: { trap: Trap; thread: number } | undefined;
  for (let thread = 0; thread < graph.space.threads; thread++) {
    const trap = findTrap(graph, components, { hasState: statesOf(thread), hasEdge }, owes);
    if (trap && (!best || trap.entry < best.trap.entry)) best = { trap, thread };
  }
  return best;
}

/**
 * A component is fair if every thread either moves in it or does not have to. A thread that does not move there keeps
 * its state, so one state tells which have to. Turns end too: a thread that never finishes a call in the component cannot
 * keep hearing that its turn goes on, so those edges are taken out and what is left is searched again.
 */
function findTrap(graph: Graph, components: Components, whole: Region, owes = owesStep): Trap | undefined {
  let best: Trap | undefined;
  let moving = 0;
  let hoping = 0;
  let finishing = 0;
  const note = (edge: number): void => {
    const bit = 1 << graph.mover(edge);
    moving |= bit;
    if (graph.marks(edge) & Mark.NOT_YET) hoping |= bit;
    if (graph.marks(edge) & ENDS_CALL) finishing |= bit;
  };

  const searches: { overdue: number; within?: Int32Array }[] = [{ overdue: 0 }];
  for (let search = searches.pop(); search; search = searches.pop()) {
    const { overdue, within } = search;
    const isBanned = (edge: number): boolean =>
      (graph.marks(edge) & Mark.NOT_YET) !== 0 && (overdue & (1 << graph.mover(edge))) !== 0;
    const region =
      overdue === 0 ? whole : { ...whole, hasEdge: (edge: number) => whole.hasEdge(edge) && !isBanned(edge) };
    components.forEach(
      region,
      (component) => {
        moving = hoping = finishing = 0;
        component.forEachEdge(note);
        for (let thread = 0; thread < graph.space.threads; thread++) {
          if (!(moving & (1 << thread)) && owes(graph.node(component.first, thread))) return;
        }
        if (withholdsStore(graph, component)) return;
        const { states } = component;
        if (hoping & ~finishing) {
          searches.push({ overdue: overdue | (hoping & ~finishing), within: states });
          return;
        }
        const entry = states.reduce((least, state) => Math.min(least, state));
        if (!best || entry < best.entry) best = { region, owes, states, entry };
      },
      within,
    );
  }
  return best;
}

function fairLoop(graph: Graph, { region, owes, states, entry }: Trap): Move[] {
  const tour = new Tour(graph, region, states, entry);
  for (let thread = 0; thread < graph.space.threads; thread++) {
    if (owes(graph.node(entry, thread))) tour.include((edge) => graph.mover(edge) === thread);
  }
  includeFlushes(graph, tour, entry);
  let length: number;
  do {
    length = tour.edges.length;
    tour.close();
    for (const hope of tour.edges.filter((edge) => graph.marks(edge) & Mark.NOT_YET)) {
      tour.include((edge) => graph.mover(edge) === graph.mover(hope) && (graph.marks(edge) & ENDS_CALL) !== 0);
    }
  } while (tour.edges.length > length);
  return graph.movesAlong(entry, tour.edges);
}
