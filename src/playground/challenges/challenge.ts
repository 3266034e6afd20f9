import type { Property } from "../../algorithms/algorithm.js";
import type { Setup } from "../scene.js";

interface Told {
  readonly id: string;
  readonly title: string;
  /** The page of the tutorial that teaches it, without its extension. */
  readonly lesson: string;
  /** In these four, `backticks` mark code. */
  readonly story: string;
  readonly task: string;
  readonly hint: string;
  /** Shown once the challenge is won, and with its solution. */
  readonly moral: string;
  readonly settings: Partial<Setup>;
}

/** What a run must show to be broken. */
export type Goal = Extract<Property, "exclusion" | "deadlock-freedom" | "starvation-freedom">;

/** Won by a schedule. */
export interface Puzzle extends Told {
  readonly breaks: Goal;
  /** Moves, as a link writes them. */
  readonly solution: string;
}

/** Won by code that the checker passes. */
export interface Repair extends Told {
  readonly kind: "mutex" | "group";
  readonly keeps: readonly Property[];
  /** What some run must still do, so that the lock is not repaired by turning it into a simpler one. */
  readonly still?: "sleeps" | "shares";
  readonly onlyLoadsAndStores?: boolean;
  /** Code. */
  readonly solution: string;
}

export type Challenge = Puzzle | Repair;

export const isRepair = (challenge: Challenge | undefined): challenge is Repair =>
  challenge !== undefined && "keeps" in challenge;
