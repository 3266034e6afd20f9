import type { Move } from "../run/moves.js";
import type { StateOf } from "../run/safety.js";
import type { Graph } from "./graph.js";
import { intList } from "./tables.js";
import { nextStage, type Watch } from "./watches.js";

/**
 * A shortest schedule that takes `watch` to its last stage in a state that `isGoal`. Running the watch over the finished
 * graph, rather than making its stage part of every state, keeps the graph the same size for every property.
 */
export function follow(
  graph: Graph,
  watch: Watch,
  isGoal: (state: number) => boolean,
): { state: number; schedule: Move[] } | undefined {
  const seenAt: Uint8Array[] = [];
  // The queue. An item's origin is the item before it, or the complement of the state where the watch left stage 0.
  const edges = intList();
  const stages = intList();
  const origins = intList();
  let target = 0;
  const after: StateOf = (thread) => graph.thread(target, thread);

  const reachesGoal = (state: number, stage: number, origin: number): boolean => {
    for (let edge = graph.firstEdge(state), end = graph.firstEdge(state + 1); edge < end; edge++) {
      target = graph.target(edge);
      const next = nextStage(watch, stage, graph.mover(edge), graph.marks(edge), after);
      if (next === 0) continue;
      seenAt[next] ??= new Uint8Array(graph.size);
      if (seenAt[next][target]) continue;
      seenAt[next][target] = 1;
      edges.push(edge);
      stages.push(next);
      origins.push(origin);
      if (next === watch.lastStage && isGoal(target)) return true;
    }
    return false;
  };

  const witness = (): { state: number; schedule: Move[] } => {
    const path: number[] = [];
    let item = edges.length - 1;
    for (; item >= 0; item = origins.at(item)) path.push(edges.at(item));
    return { state: target, schedule: [...graph.scheduleTo(~item), ...graph.movesAlong(~item, path.reverse())] };
  };

  const { levels } = graph;
  for (let level = 0, item = 0; level < levels.length || item < edges.length; level++) {
    for (const end = edges.length; item < end; item++) {
      if (reachesGoal(graph.target(edges.at(item)), stages.at(item), item)) return witness();
    }
    for (let state = levels[level] ?? graph.size; state < (levels[level + 1] ?? graph.size); state++) {
      if (reachesGoal(state, 0, ~state)) return witness();
    }
  }
  return undefined;
}
