/** A mistake in the command line or in a file that it names. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** The message of a user's mistake, and the stack of anything else. */
export function describeFailure(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  // By name, because the benchmark is built apart and has its own copy of each class.
  return ["UsageError", "ModelError"].includes(thrown.name) ? thrown.message : `${thrown.stack}`;
}
