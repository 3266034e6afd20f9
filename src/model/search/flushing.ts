import { Mark } from "../run/thread-state.js";
import type { Component, Tour } from "./components.js";
import type { Graph } from "./graph.js";

/*
 * Hardware keeps no store in a buffer for ever, so a loop shows a failure only if it flushes every buffer that has one.
 * A buffer that is never flushed in a component is the same in all its states, so any one of them tells.
 */

const hasBuffered = (graph: Graph, state: number, thread: number): boolean =>
  graph.space.bufferOf(graph.memory(state), thread) !== 0;

const flushes = (graph: Graph, edge: number, thread: number): boolean =>
  (graph.marks(edge) & Mark.FLUSH) !== 0 && graph.mover(edge) === thread;

/** Whether staying in `component` would keep a store in its buffer for ever. */
export function withholdsStore(graph: Graph, component: Component): boolean {
  if (graph.space.instance.bounds.memory !== "tso") return false;
  for (let thread = 0; thread < graph.space.threads; thread++) {
    if (!hasBuffered(graph, component.first, thread)) continue;
    let isFlushed = false;
    component.forEachEdge((edge) => {
      isFlushed ||= flushes(graph, edge, thread);
    });
    if (!isFlushed) return true;
  }
  return false;
}

/** Takes a tour that began at `start` through the flushes that it needs. */
export function includeFlushes(graph: Graph, tour: Tour, start: number): void {
  for (let thread = 0; thread < graph.space.threads; thread++) {
    if (hasBuffered(graph, start, thread)) tour.include((edge) => flushes(graph, edge, thread));
  }
}
