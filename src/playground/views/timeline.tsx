import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { AccessEvent, StepEvent } from "../../model/run/step-event.js";
import { type Activity, activityName } from "../wording.js";
import { Badge, Panel, useFollow } from "./parts.js";

const STEP_PIXELS = 20;
/** Steps' worth of room after the last, in which to see how each thread ended. */
const TAIL = 3;
const LEGEND: readonly Activity[] = ["doorway", "waiting", "asleep", "critical", "exiting"];
const LETTERS: Record<AccessEvent["operation"], string> = {
  load: "R",
  store: "W",
  exchange: "A",
  compareAndSwap: "A",
  fetchAdd: "A",
  fetchOr: "A",
  fetchAnd: "A",
  sleep: "S",
  notify: "N",
};

const MEANINGS = ["Read", "Write", "Atomic update", "Sleep", "Notify", "Flush"];

function letterOf({ access }: StepEvent): string {
  if (access === undefined) return "·";
  return access.route === "flushed" ? "F" : LETTERS[access.operation];
}

interface Stretch {
  readonly activity: Activity;
  readonly from: number;
  to: number;
}

function stretchesOf(thread: number, events: readonly StepEvent[]): Stretch[] {
  const stretches: Stretch[] = [];
  let phase: Activity = "idle";
  events.forEach((event, index) => {
    if (event.thread === thread) phase = event.to;
    else if (!event.woke.includes(thread)) return;
    const activity = event.after.includes("sleep") ? "asleep" : phase;
    const last = stretches.at(-1);
    if (last?.activity === activity) return;
    if (last) last.to = index + 0.5;
    stretches.push({ activity, from: index + 0.5, to: events.length + TAIL });
  });
  return stretches.filter(({ activity }) => activity !== "idle");
}

const span = (from: number, to: number): { left: string; width: string } => ({
  left: `${from * STEP_PIXELS}px`,
  width: `${(to - from) * STEP_PIXELS}px`,
});

interface Props {
  readonly threads: readonly number[];
  readonly events: readonly StepEvent[];
  readonly at: number;
  readonly loopStart: number | undefined;
  readonly onSeek: (step: number) => void;
}

function Lane({ thread, events, onSeek }: Pick<Props, "events" | "onSeek"> & { readonly thread: number }): JSX.Element {
  return (
    <div class={`lane thread-${thread}`}>
      {stretchesOf(thread, events).map(({ activity, from, to }) => (
        <span key={from} class={`stretch is-${activity}`} style={span(from, to)} title={activityName(activity)} />
      ))}
      {events.map(
        (event, index) =>
          event.thread === thread && (
            <button
              type="button"
              key={index}
              tabIndex={-1}
              style={span(index, index + 1)}
              title={`Step ${index + 1}: ${event.access?.text ?? "no access"}`}
              onClick={() => onSeek(index + 1)}
            >
              {letterOf(event)}
            </button>
          ),
      )}
    </div>
  );
}

export function TimelinePanel({ threads, events, at, loopStart, onSeek }: Props): JSX.Element {
  const box = useFollow(events, at);
  const chart = useFollow(events, at);
  const lanes = useMemo(
    () => threads.map((thread) => <Lane key={thread} thread={thread} events={events} onSeek={onSeek} />),
    [events, threads.length],
  );
  // The legend explains only what is there.
  const shown = new Set(threads.flatMap((thread) => stretchesOf(thread, events)).map(({ activity }) => activity));
  const seen = new Set(events.map(letterOf));
  const legend = (
    <ul class="legend hint">
      {LEGEND.filter((activity) => shown.has(activity)).map((activity) => (
        <li key={activity}>
          <span class={`stretch is-${activity}`} /> {activityName(activity)}
        </li>
      ))}
      {MEANINGS.filter((meaning) => seen.has(meaning[0] as string)).map((meaning) => (
        <li key={meaning}>
          <b>{meaning[0]}</b>
          {meaning.slice(1)}
        </li>
      ))}
    </ul>
  );

  // The steps panel says the same in words.
  return (
    <Panel title="Timeline" name="timeline" aside={legend}>
      <div class="chart" aria-hidden="true" ref={chart} tabIndex={-1}>
        <div>
          {threads.map((thread) => (
            <div key={thread} class={thread === events[at - 1]?.thread ? "lane current" : "lane"}>
              <Badge thread={thread} />
            </div>
          ))}
        </div>
        <div class="scroller" ref={box} tabIndex={-1}>
          <div class="lanes" style={{ width: span(0, events.length + TAIL).width }}>
            {loopStart !== undefined && loopStart < events.length && (
              <span class="loop" style={span(loopStart, events.length)}>
                <span>↻ for ever</span>
              </span>
            )}
            {lanes}
            {at < events.length && <span class="ahead" style={span(at, events.length + TAIL)} />}
            <span class="current" style={span(at, at)} />
          </div>
        </div>
      </div>
    </Panel>
  );
}
