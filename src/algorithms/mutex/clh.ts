import { catalogued } from "../algorithm.js";

/** A node is one flag. There is one more than there are threads, since the tail always names one that nobody owns. */
type Passage = { readonly mine: number; readonly predecessor: number };

/**
 * Craig (1993), and Magnusson, Landin and Hagersten (1994). Swap your node into the tail, and watch the node that was
 * there. Your successor may still be watching yours when you leave, so take your predecessor's for next time.
 */
export const clh = catalogued({
  name: "clh",
  kind: "mutex",
  summary:
    "A queue in which each waiter watches its predecessor's flag, and then keeps that flag for its next request.",
  source: "Craig (1993); Magnusson, Landin and Hagersten (1994)",
  primitives: ["read/write", "exchange"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(1)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "fcfs", "bounded-overtaking"],
  lacks: [],
  abortable: false,
  recoverable: false,

  cells(declare, { threads }) {
    const spare = declare.global("spareLocked");
    const original = declare.perThread("locked");
    return {
      lockedAt: (node: number) => (node === threads ? spare : original(node)),
      tail: declare.global("tail", { initial: threads }),
      nodeOf: declare.perThread("node", { initial: (thread) => thread }),
    };
  },

  protocol: (memory, { lockedAt, tail, nodeOf }, { me }) => ({
    enter(): Passage {
      const mine = memory.load(nodeOf(me));
      memory.store(lockedAt(mine), 1);
      const predecessor = memory.exchange(tail, mine);
      memory.passDoorway();
      memory.until(() => memory.load(lockedAt(predecessor)) === 0);
      return { mine, predecessor };
    },

    exit({ mine, predecessor }: Passage): void {
      memory.store(lockedAt(mine), 0);
      memory.store(nodeOf(me), predecessor);
    },
  }),
});
