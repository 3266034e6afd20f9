import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { EXCLUSIVE_SESSION } from "../../algorithms/algorithm.js";
import { baseName, type Place } from "../sources.js";
import { activityName } from "../wording.js";
import type { ThreadPicture } from "../workers/picture.js";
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

function nextOf({ phase, asleep, pending }: ThreadPicture, hasSessions: boolean): string {
  if (phase === "idle") return hasSessions ? "next: pick a session" : "next: call enter";
  if (phase === "critical") return "next: call exit";
  if (pending === undefined) return "stopped";
  return `${asleep ? "sleeps on" : `next: ${VERBS[pending.operation] ?? pending.operation}`} ${pending.name}`;
}

interface Props {
  readonly thread: number;
  readonly view: ThreadPicture;
  readonly hasSessions: boolean;
  readonly showsCosts: boolean;
  readonly place: Place | undefined;
  /** Takes the offer that has this label. */
  readonly onPress: (label: string) => void;
  readonly onLocate: () => void;
}

export function ThreadCard({ thread, view, hasSessions, showsCosts, place, onPress, onLocate }: Props): JSX.Element {
  const { phase, session, asleep, offers, passages, buffer } = view;
  const next = nextOf(view, hasSessions);
  const activity = asleep ? "asleep" : phase;
  const [first, ...others] = offers;
  const firstButton = useRef<HTMLButtonElement>(null);

  function takeOther(label: string): void {
    // The pressed button is about to go, and the keyboard's place would go with it.
    firstButton.current?.focus();
    onPress(label);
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
        <button
          type="button"
          class="locate"
          title={place ? `${next}, at ${baseName(place.file)}:${place.line}` : next}
          onClick={onLocate}
        >
          {next}
        </button>
      </p>
      <div class="moves">
        <button type="button" ref={firstButton} aria-disabled={!first} onClick={() => first && onPress(first.label)}>
          {first?.label ?? "Step"}
        </button>
        {others.map(({ label }) => (
          <button type="button" key={label} onClick={() => takeOther(label)}>
            {label}
          </button>
        ))}
      </div>
      {buffer && (
        <p class="buffer hint">
          Store buffer: <code>{buffer.map(({ name, text }) => `${name} = ${text}`).join(", ") || "empty"}</code>
        </p>
      )}
      {showsCosts && (
        <p class="references hint">
          Remote references
          {(["dsm", "cc"] as const).map((model) => (
            <span key={model} title={`In the latest passage: ${passages.at(-1)?.[model] ?? 0}.`}>
              {model.toUpperCase()} <b>{passages.reduce((sum, passage) => sum + passage[model], 0)}</b>
            </span>
          ))}
        </p>
      )}
    </article>
  );
}
