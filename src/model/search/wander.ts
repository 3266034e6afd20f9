import type { Random } from "../random.js";
import type { Choice } from "../run/moves.js";
import type { Prefer, Walk } from "./walk.js";

const PROBE_CHANCE = 0.05;
/** How likely each choice is, beside a step that goes on. */
const ODDS: Record<Choice, number> = {
  "go-on": 1,
  "end-turn": 0.2,
  "give-up": 0.03,
  stall: 0.03,
  crash: 0.005,
  flush: 0.3,
};

/** Each run has a temper of its own, since a bug may need one long stall or many short ones. */
export function wander(walk: Walk, threads: number, steps: number, random: Random): void {
  const stickiness = random.pick([0, 0.5, 0.9]);
  const stallChance = random.pick([0.005, 0.02, 0.1]);
  const stallLength = threads * random.pick([4, 16, 64]);
  const stalledUntil = new Float64Array(threads);
  let total = 0;
  const byOdds: Prefer = (_marks, opening, closing) => {
    let odds = 1;
    for (const choice of opening.choices) odds *= ODDS[choice];
    for (const choice of closing?.choices ?? []) odds *= ODDS[choice];
    total += odds;
    return random.fraction() * total < odds;
  };

  let thread = 0;
  for (let time = 0; walk.length < steps && time < 20 * steps && !walk.failure; time++) {
    if (random.fraction() >= stickiness || (stalledUntil[thread] as number) > time) thread = random.below(threads);
    if ((stalledUntil[thread] as number) > time) continue;
    // Staying put is one of the options, or a sleeper would give up whenever it was picked.
    total = ODDS["go-on"] / 2;
    if (!walk.step(thread, byOdds)) continue;
    if (random.fraction() < stallChance) stalledUntil[thread] = time + random.exponential(stallLength);
    if (random.fraction() < PROBE_CHANCE) walk.probe(random.below(threads));
  }
}
