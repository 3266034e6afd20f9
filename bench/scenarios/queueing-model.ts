/** The inputs of Suzuki, Inoue and Fujiwara's model of Tree-Skip (section 4.4.2), all in one unit of time. */
export interface Queueing {
  /** The height of the tree, log2 N. */
  readonly levels: number;
  /** The mean time for which one side of a leaf stands empty: 1 / lambda. */
  readonly interarrival: number;
  /** The mean time for which it is then occupied: 1 / mu. */
  readonly service: number;
  /** How much shorter the service is at each level up: m. */
  readonly perLevel: number;
}

/** Table 1 of the paper, the case study's defaults: 65,536 processes. */
export const CASE_STUDY: Queueing = { levels: 16, interarrival: 1000, service: 1000, perLevel: 0.001 };

/**
 * The expected number of nodes that a passage visits, the top node included, by equations 1 to 7. Each side of a node is
 * a server with no waiting room, and a thread stops climbing at the first node whose other side is in service.
 *
 * As printed, equation 5 has no term for a thread that is stopped at the root, so its probabilities do not add up to 1.
 * That term is included, unless `asPrinted`.
 */
export function expectedVisits({ levels, interarrival, service, perLevel }: Queueing, asPrinted = false): number {
  let arrivalRate = 1 / interarrival;
  let passedAll = 1;
  let expected = 0;
  for (let level = 1; level <= levels; level++) {
    const serviceTime = Math.max(0, service - (level - 1) * perLevel); // 4
    const empty = 1 / (1 + arrivalRate * serviceTime); // 2
    const stopsHere = (1 - empty) * passedAll; // 1 and 7
    if (level < levels || !asPrinted) expected += stopsHere * (level + 1); // 5
    passedAll *= empty; // 6
    arrivalRate *= 2 * empty; // 3
  }
  return expected + passedAll * (levels + 1); // 5
}
