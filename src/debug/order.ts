import { show } from "../locks/calls/errors.js";
import { warn } from "../platform/host.js";
import type { Call } from "./calls.js";

/** So that a stream of new keys does not fill the memory, a lock's are forgotten when there are this many. */
const MOST_KEYS = 10_000;

/** A lock, or one key of a lock. For each other that was taken while it was held, the stacks of the two calls. */
type Node = WeakMap<Node, readonly [held: string, taken: string]>;

const nodes = new WeakMap<object, Map<unknown, Node>>();

function nodeOf({ side }: Call, key: unknown): Node {
  const byKey = nodes.get(side.state) ?? new Map<unknown, Node>();
  nodes.set(side.state, byKey);
  if (byKey.size > MOST_KEYS) byKey.clear();
  const node = byKey.get(key) ?? new WeakMap();
  byKey.set(key, node);
  return node;
}

const nameOf = ({ side }: Call, key: unknown): string =>
  key === undefined ? `a ${side.shared.shape.kind}` : `key ${show(key)} of a KeyedLock`;

/** Notes that `taken` is asked for during `held`, and warns the first time that a pair has been seen both ways round. */
export function noteOrder(held: Call, taken: Call): void {
  for (const heldKey of held.keys) {
    for (const takenKey of taken.keys) {
      const [first, second] = [nodeOf(held, heldKey), nodeOf(taken, takenKey)];
      if (first === second || first.has(second)) continue;
      first.set(second, [held.stack, taken.stack]);
      const before = second.get(first);
      if (before === undefined) continue;
      warn(
        `Two locks are taken in both orders, which can deadlock: ${nameOf(held, heldKey)} and ${nameOf(taken, takenKey)}.\n` +
          `Now the first is taken\n${held.stack}\nand then the second\n${taken.stack}\n` +
          `Earlier the second was taken\n${before[0]}\nand then the first\n${before[1]}`,
      );
    }
  }
}
