/** Three significant digits. */
export const figure = (value: number): string => (Number.isFinite(value) ? `${Number(value.toPrecision(3))}` : "–");

function scaled(value: number, units: readonly string[]): string {
  const rounded = Number(value.toPrecision(3));
  const power = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log10(rounded) / 3)));
  return figure(rounded / 1000 ** power) + units[power];
}

export const rate = (value: number): string => scaled(value, ["", "k", "M", "G"]);

export const nanoseconds = (value: number): string => scaled(value, [" ns", " µs", " ms", " s"]);

/** Short where that loses nothing: 20k, but 1024. */
export const roundNumber = (value: number): string => (value % 1000 === 0 ? rate(value) : `${value}`);
