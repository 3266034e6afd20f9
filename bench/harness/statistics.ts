/** The median of some runs, with the lowest and the highest. */
export interface Spread {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((first, second) => first - second);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

export function spreadOf(values: readonly number[]): Spread {
  return { median: median(values), low: Math.min(...values), high: Math.max(...values) };
}

export function scaled(spread: Spread | undefined, factor: number): Spread | undefined {
  return spread && { median: spread.median * factor, low: spread.low * factor, high: spread.high * factor };
}

/** The ratio of two medians. Its spread is that of the ratios within each round, whose runs were close in time. */
export function ratioOf(ours: readonly number[], theirs: readonly number[]): Spread {
  const byRound = ours.map((value, round) => value / (theirs[round] as number)).filter(Number.isFinite);
  return { ...spreadOf(byRound), median: median(ours) / median(theirs) };
}
