import type { Move } from "../run/moves.js";
import { Mark } from "../run/thread-state.js";
import { Components, type Region, shortestPath, Tour } from "../search/components.js";
import type { CostGraph } from "./cost-graph.js";

const ENDS_PASSAGE = Mark.EXIT | Mark.ABORT | Mark.EXHAUST;
const BEGINS_OR_ENDS = Mark.REQUEST | ENDS_PASSAGE;

/** What `dearestPassage` allocates for each state. */
export const DEAREST_BYTES = 32;

/** One thread's dearest passage, and the steps that show it. */
export interface Dearest {
  /** Infinite if there is a `loop`. */
  readonly cost: number;
  readonly thread: number;
  /** From the initial state up to the last step that the passage pays for, or up to the loop. */
  readonly schedule: readonly Move[];
  /** Steps that can repeat for ever within the passage, and cost it something each time. */
  readonly loop?: readonly Move[];
}

/** The longest path through one passage. Tarjan's algorithm finds a component only after all that it leads to. */
export function dearestPassage(graph: CostGraph): Dearest {
  const { thread } = graph;
  const region: Region = { hasState: () => true, hasEdge: (edge) => !(graph.ownMarks(edge) & BEGINS_OR_ENDS) };
  /** The most that the passage under way in a state can still cost. */
  const remaining = new Int32Array(graph.size);
  const costFrom = (edge: number): number =>
    graph.cost(edge) + (graph.ownMarks(edge) & ENDS_PASSAGE ? 0 : (remaining[graph.target(edge)] as number));

  let dearLoop: { states: Int32Array; entry: number } | undefined;
  new Components(graph).forEach(region, (component) => {
    let most = 0;
    let loopsAt = Number.POSITIVE_INFINITY;
    component.forEachState((state) => {
      for (let edge = graph.firstEdge(state), end = graph.firstEdge(state + 1); edge < end; edge++) {
        if (graph.ownMarks(edge) & Mark.REQUEST) continue;
        if (!component.has(graph.target(edge)) || !region.hasEdge(edge)) most = Math.max(most, costFrom(edge));
        else if (graph.cost(edge) > 0) loopsAt = Math.min(loopsAt, state);
      }
    });
    if (loopsAt < (dearLoop?.entry ?? graph.size)) dearLoop = { states: component.states, entry: loopsAt };
    component.forEachState((state) => {
      remaining[state] = most;
    });
  });

  const pathTo = (isLast: (edge: number) => boolean): number[] => shortestPath(graph, 0, () => true, isLast);
  if (dearLoop) {
    const { states, entry } = dearLoop;
    const tour = new Tour(graph, region, states, entry);
    tour.include((edge) => graph.cost(edge) > 0);
    tour.close();
    const path = pathTo((edge) => graph.target(edge) === entry);
    const loop = graph.movesAlong(entry, tour.edges);
    return { cost: Number.POSITIVE_INFINITY, thread, schedule: graph.movesAlong(0, path), loop };
  }

  let [cost, request] = [0, -1];
  for (let edge = 0; edge < graph.firstEdge(graph.size); edge++) {
    if (graph.ownMarks(edge) & Mark.REQUEST && costFrom(edge) > cost) [cost, request] = [costFrom(edge), edge];
  }
  const path = cost === 0 ? [] : pathTo((edge) => edge === request);
  for (let left = cost - (cost && graph.cost(request)); left > 0; left--) {
    const from = graph.target(path.at(-1) as number);
    const losesNothing = (edge: number): boolean => costFrom(edge) === left;
    path.push(...shortestPath(graph, from, losesNothing, (edge) => graph.cost(edge) > 0));
  }
  return { cost, thread, schedule: graph.movesAlong(0, path) };
}
