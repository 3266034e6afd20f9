import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import type { Execution, ThreadView } from "../../model/run/execution.js";
import type { Move } from "../../model/run/moves.js";
import type { Offer } from "../offers.js";
import { baseName, type Place } from "../sources.js";
import { activityName } from "../wording.js";
import { Badge } from "./parts.js";

const VERBS: Record<string, string> = {
  load: "read",
  store: "write",
  exchange: "swap",
  compareAndSwap: "cas",
  fetchAdd: "add to",
  fetchOr: "set bits of",
  fetchAnd: "clear bits of",
  sleep: "wait on",
  abortableSleep: "wait on",
};

function nextOf({ phase, asleep, pending }: ThreadView, hasSessions: boolean): string {
  if (phase === "idle") return hasSessions ? "next: pick a session" : "next: request";
  if (phase === "critical") return "next: leave";
  if (pending === undefined) return "stopped";
  return `${asleep ? "sleeps on" : `next: ${VERBS[pending.operation] ?? pending.operation}`} ${pending.name}`;
}

interface Props {
  readonly thread: number;
  readonly execution: Execution;
  readonly hasSessions: boolean;
  readonly offers: readonly Offer[];
  readonly place: Place | undefined;
  readonly onMove: (move: Move) => void;
  readonly onLocate: () => void;
}

export function ThreadCard({ thread, execution, hasSessions, offers, place, onMove, onLocate }: Props): JSX.Element {
  const view = execution.thread(thread);
  const { phase, session, asleep } = view;
  const next = nextOf(view, hasSessions);
  const activity = asleep ? "asleep" : phase;
  const passages = execution.passages.filter((passage) => passage.thread === thread);
  const [first, ...others] = offers;
  const firstButton = useRef<HTMLButtonElement>(null);

  function takeOther(move: Move): void {
    // The pressed button is about to go, and the keyboard's place would go with it.
    firstButton.current?.focus();
    onMove(move);
  }

  return (
    <article class={`thread thread-${thread} is-${activity}`} aria-label={`Thread ${thread}`}>
      <h3>
        <Badge thread={thread} />
        <span class="activity">{activityName(activity)}</span>
        {hasSessions && session !== 0 && (
          <span class="session">{session === EXCLUSIVE_SESSION ? "exclusive" : `session ${session}`}</span>
        )}
      </h3>
      <p class="next">
        <code title={next}>{next}</code>
        {place && (
          <button type="button" class="link" title={`Show ${place.file}`} onClick={onLocate}>
            {baseName(place.file)}:{place.line}
          </button>
        )}
      </p>
      <div class="moves">
        <button type="button" ref={firstButton} aria-disabled={!first} onClick={() => first && onMove(first.move)}>
          {first?.label ?? "Cannot move"}
        </button>
        {others.map(({ label, move }) => (
          <button type="button" key={label} onClick={() => takeOther(move)}>
            {label}
          </button>
        ))}
      </div>
      <p class="references hint">
        Remote references
        {(["dsm", "cc"] as const).map((model) => (
          <span key={model} title={`In the latest passage: ${passages.at(-1)?.[model] ?? 0}.`}>
            {model.toUpperCase()} <b>{passages.reduce((sum, passage) => sum + passage[model], 0)}</b>
          </span>
        ))}
      </p>
    </article>
  );
}
