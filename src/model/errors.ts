/** The algorithm, the options or the schedule cannot be used, as opposed to a property that fails. */
export class ModelError extends Error {
  override readonly name = "ModelError";
}

export function requireInteger(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new ModelError(
    `${name} must be an integer ${range}, not ${typeof value === "string" ? `"${value}"` : String(value)}.`,
  );
}

export function requireAmount(name: string, value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value) && value >= 0) return value;
  throw new ModelError(`${name} must be a number of at least 0, not ${String(value)}.`);
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
