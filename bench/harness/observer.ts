import { createHistogram, type RecordableHistogram } from "node:perf_hooks";
import { type Contender, READ_SESSION, type Session } from "../contenders/contender.js";
import type { Steps } from "./loop.js";
import { OCCUPANCY } from "./messages.js";

/** The occupancy word is `session * ROOM + holders`, and keeps the last session while there are no holders. */
const ROOM = 2048;

const NAME_PREFIX = "tenant-";

export const sessionName = (session: number): string => NAME_PREFIX + session;

/** Wraps a caller's steps, to time its waits and to check exclusion in a word that the lock knows nothing of. */
export class Observer {
  conflicts = 0;
  sessionChanges = 0;
  readonly waits: RecordableHistogram = createHistogram();
  private session = 0;
  private askedAt = 0;
  private waitedMs = 0;

  constructor(
    private readonly kind: Contender["kind"],
    private readonly control: Int32Array,
    private readonly permits = 1,
  ) {}

  /** Forgets the figures of the warm-up, but not its conflicts. */
  restart(): void {
    this.sessionChanges = 0;
    this.waits.reset();
  }

  around({ inside, idle }: Steps): Steps {
    const leave = (): undefined => void Atomics.sub(this.control, this.word, 1);
    return {
      asking: (session: Session) => {
        this.session = typeof session === "number" ? session : Number(session.slice(NAME_PREFIX.length));
        this.askedAt = performance.now();
      },
      inside: () => {
        this.waitedMs = performance.now() - this.askedAt;
        this.enter();
        return inside()?.then(leave) ?? leave();
      },
      idle: () => {
        this.waits.record(Math.max(1, Math.round(this.waitedMs * 1e6)));
        return idle();
      },
    };
  }

  private get word(): number {
    return OCCUPANCY + (this.kind === "keyed" ? this.session - 1 : 0);
  }

  private enter(): void {
    const { control, session, kind, word } = this;
    let seen: number;
    do seen = Atomics.load(control, word);
    while (Atomics.compareExchange(control, word, seen, session * ROOM + (seen % ROOM) + 1) !== seen);

    const changed = Math.floor(seen / ROOM) !== session;
    const shares = kind === "group" || (kind === "read-write" && session === READ_SESSION);
    if (changed && kind !== "keyed") this.sessionChanges++;
    if (seen % ROOM >= this.permits && (changed || !shares)) this.conflicts++;
  }
}
