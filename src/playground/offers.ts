import { EXCLUSIVE_SESSION } from "../algorithms/algorithm.js";
import type { Execution } from "../model/run/execution.js";
import type { Move } from "../model/run/moves.js";

/** A move, as the button that makes it. */
export interface Offer {
  readonly move: Move;
  readonly label: string;
  /** How likely Play is to choose it, beside a plain step. */
  readonly odds: number;
}

const CHOICES = {
  "end-turn": { label: "End turn", odds: 0.2 },
  "give-up": { label: "Give up", odds: 0.01 },
};

function offerOf(move: Move, asleep: boolean, hasSessions: boolean): Offer {
  const { session, choices = [] } = move;
  if (choices[0] === "flush") return { move, label: "Flush", odds: 0.5 };
  const parts: { label: string; odds: number }[] = [];
  if (session === EXCLUSIVE_SESSION) parts.push({ label: "Exclusive", odds: 0.05 });
  else if (session !== undefined) parts.push({ label: hasSessions ? `Session ${session}` : "Step", odds: 0.3 });
  else if (asleep && choices[0] !== "give-up") parts.push({ label: "Time out", odds: 0.1 });
  for (const choice of choices) if (choice === "end-turn" || choice === "give-up") parts.push(CHOICES[choice]);
  const label = parts.map((part) => part.label).join(" + ") || "Step";
  return { move, label, odds: parts.reduce((odds, part) => odds * part.odds, 1) };
}

/** What `thread` can do now, its plainest move first. Of moves that would read the same, only the first. */
export function offersOf(execution: Execution, thread: number, hasSessions: boolean): Offer[] {
  const { asleep } = execution.thread(thread);
  const offers = execution.moves(thread).map((move) => offerOf(move, asleep, hasSessions));
  return offers.filter(({ label }, index) => offers.findIndex((other) => other.label === label) === index);
}

/** `fraction` is from 0 up to 1. Undefined if nobody can move. */
export function pickOffer(offers: readonly Offer[], fraction: number): Offer | undefined {
  let left = fraction * offers.reduce((sum, { odds }) => sum + odds, 0);
  for (const offer of offers) {
    left -= offer.odds;
    if (left < 0) return offer;
  }
  return offers.at(-1);
}
