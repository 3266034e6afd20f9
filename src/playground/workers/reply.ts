import { messageOf } from "../../model/errors.js";
import { placeOf } from "../../model/guard/place.js";
import { OWN_FILE } from "../scene.js";

/** What a worker sends back: any number of reports of progress, and then one of the other two. */
export type Reply = { progress: string } | { result: unknown } | { error: string; line?: number };

export type Report = (progress: string) => void;

/** A mistake in a lock, or a reason why it could not be run. */
export class LockTrouble extends Error {
  constructor(
    message: string,
    /** In the user's code. */
    readonly line?: number,
  ) {
    super(message);
  }
}

export function failure(thrown: unknown): Reply {
  const line = thrown instanceof LockTrouble ? thrown.line : placeOf(thrown, OWN_FILE)?.line;
  return { error: messageOf(thrown), line };
}
