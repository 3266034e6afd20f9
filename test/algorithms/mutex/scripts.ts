import { Execution } from "../../../src/model/index.js";
import { Instance } from "../../../src/model/run/instance.js";
import { Graph } from "../../../src/model/search/graph.js";
import { analyse } from "../../../src/model/search/properties.js";
import { StateSpace } from "../../../src/model/search/state-space.js";

const MAX_STATES = 16_000_000;

export const access = (text) => (event) => event.access?.text.startsWith(text) ?? false;
/** From here on the thread is its leaf's loser, and whoever holds the leaf will find it. */
export const AT_LEAF = access("write last[");

/** Runs each `[thread, goal]` in turn. Throws if a thread is kept from its goal. */
export function play(algorithm, bounds, script) {
  const execution = new Execution(algorithm, bounds);
  for (const [index, [thread, goal]] of script.entries()) {
    if (!execution.runUntil(thread, goal)) throw new Error(`Thread ${thread} is stuck at line ${index} of the script.`);
  }
  return execution;
}

/** `holder` goes through while `rival` waits at their leaf, and so queues it and calls it if it may. */
export const passOver = (holder, rival) => [
  [holder, "critical"],
  [rival, AT_LEAF],
  [holder, "idle"],
];

/** Tree-Skip: thread 0 has found the ring empty and is half-way out of the top node, and thread 4 has a rival to queue. */
export const PAUSE_AT_TOP = [
  ...passOver(1, 0),
  [0, access("write top.left[0] = nobody")],
  [4, "critical"],
  [5, AT_LEAF],
];

/**
 * Explores every schedule that begins with `script`, for exclusion, deadlock and starvation. This reaches corners of a
 * tree of eight that a search from the start never would.
 */
export function searchAfter(algorithm, bounds, script, invariant?) {
  const prefix = play(algorithm, bounds, script).schedule;
  class Scripted extends StateSpace {
    successors(row, thread, visit) {
      // The search is breadth first, so while each state has one successor, its number is its place in the script.
      if ((prefix[graph.expanded]?.thread ?? thread) === thread) super.successors(row, thread, visit);
    }
  }
  const graph = new Graph(new Scripted(new Instance(algorithm, bounds), true, invariant), true);
  graph.expand(MAX_STATES, MAX_STATES);
  if (!graph.isComplete && !graph.failure) throw new Error(`The search was cut short at ${graph.size} states.`);
  if (graph.size <= prefix.length) throw new Error("The script repeats a state, so the search never got past it.");
  return { states: graph.size, failure: graph.failure ?? analyse(graph, ["deadlock-freedom", "starvation-freedom"]) };
}
