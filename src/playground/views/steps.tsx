import type { JSX } from "preact";
import type { Happening, StepEvent } from "../../model/run/step-event.js";
import { happeningText } from "../../model/run/step-text.js";
import { Badge, Panel, useFollow } from "./parts.js";

/** Steps listed on each side of the present one. */
const REACH = 100;

interface Props {
  readonly events: readonly StepEvent[];
  readonly at: number;
  readonly kind: "group" | "mutex";
  readonly loopStart: number | undefined;
  readonly onSeek: (step: number) => void;
}

function StepText({ event, kind }: { readonly event: StepEvent; readonly kind: Props["kind"] }): JSX.Element {
  const { before, access, after, woke } = event;
  const notes = (happenings: readonly Happening[]): JSX.Element[] =>
    happenings.map((happening) => <em key={happening}>{happeningText(happening, event, kind)}</em>);
  const remote = (["dsm", "cc"] as const).filter((model) => access?.remote[model]);
  return (
    <>
      <span class="what">
        {notes(before)}
        {access && <code>{access.text}</code>}
        {woke.length > 0 && <em>wakes T{woke.join(", T")}</em>}
        {notes(after)}
      </span>
      <span class="remote">{remote.join(" ").toUpperCase()}</span>
    </>
  );
}

export function StepsPanel({ events, at, kind, loopStart, onSeek }: Props): JSX.Element {
  const box = useFollow(events, at);
  const first = Math.max(0, at - REACH);
  return (
    <Panel title="Steps" name="steps" aside={<p class="hint">and where each is remote</p>}>
      <div class="scroller" ref={box}>
        {events.length === 0 && <p class="hint">Nothing has run yet.</p>}
        {events.slice(first, at + REACH).map((event, offset) => {
          const step = first + offset + 1;
          const when = step === at ? " current" : step > at ? " future" : "";
          return (
            // The arrow keys and the slider do the same, so these stay out of the tab order.
            <button type="button" key={step} class={`step${when}`} tabIndex={-1} onClick={() => onSeek(step)}>
              <span class="number">
                {step > (loopStart ?? step) && "↻ "}
                {step}
              </span>
              <Badge thread={event.thread} />
              <StepText event={event} kind={kind} />
            </button>
          );
        })}
      </div>
      <p class="unseen" aria-live="polite">
        {events[at - 1] && `Thread ${events[at - 1]?.thread}: ${events[at - 1]?.access?.text ?? "no access"}`}
      </p>
    </Panel>
  );
}
