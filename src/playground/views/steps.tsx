import type { JSX } from "preact";
import { foldSpins, type Row, spinText } from "../../model/run/fold-spins.js";
import type { Happening, StepEvent } from "../../model/run/step-event.js";
import { happeningText } from "../../model/run/step-text.js";
import { Badge, Panel, Toggle, useFollow } from "./parts.js";

/** Rows listed on each side of the present one. */
const REACH = 100;

interface Props {
  readonly events: readonly StepEvent[];
  readonly at: number;
  readonly kind: "group" | "mutex";
  readonly loopStart: number | undefined;
  readonly showsCosts: boolean;
  readonly onShowCosts: (showsCosts: boolean) => void;
  readonly onSeek: (step: number) => void;
}

const stepsIn = ({ index, spin }: Row): readonly number[] => spin?.indices ?? [index];

/** A loop is folded by itself, so that its rows show all that repeats. */
function rowsOf(events: readonly StepEvent[], loopStart = events.length): Row[] {
  const shift = (index: number): number => index + loopStart;
  const looping = foldSpins(events.slice(loopStart)).map(({ index, event, spin }) => ({
    index: shift(index),
    event,
    spin: spin && { ...spin, indices: spin.indices.map(shift) },
  }));
  return [...foldSpins(events.slice(0, loopStart)), ...looping];
}

function RowText({ row: { event, spin }, kind }: { readonly row: Row; readonly kind: Props["kind"] }): JSX.Element {
  const { before, access, after, woke } = event;
  const notes = (happenings: readonly Happening[]): JSX.Element[] =>
    happenings.map((happening) => <em key={happening}>{happeningText(happening, event, kind)}</em>);
  if (spin) return <span class="what spin">{spinText(spin)}</span>;
  return (
    <span class="what">
      {notes(before)}
      {access && <code>{access.text}</code>}
      {woke.length > 0 && <em>wakes T{woke.join(", T")}</em>}
      {notes(after)}
    </span>
  );
}

/** Such as `DSM CC`, or for a spin `DSM×12`. */
function costOf(row: Row, events: readonly StepEvent[]): string {
  const costs = (["dsm", "cc"] as const).flatMap((model) => {
    const { length } = stepsIn(row).filter((index) => events[index]?.access?.remote[model]);
    return length === 0 ? [] : [model.toUpperCase() + (row.spin ? `×${length}` : "")];
  });
  return costs.join(" ");
}

export function StepsPanel({ events, at, kind, loopStart, showsCosts, onShowCosts, onSeek }: Props): JSX.Element {
  const box = useFollow(events, at);
  const rows = rowsOf(events, loopStart);
  const present = rows.findIndex((row) => stepsIn(row).includes(at - 1));
  const costs = <Toggle label="Show costs" value={showsCosts} onChange={onShowCosts} />;
  return (
    <Panel title="Steps" name="steps" aside={costs}>
      <div class="scroller" ref={box}>
        {events.length === 0 && <p class="hint">Nothing has run yet.</p>}
        {rows.slice(Math.max(0, present - REACH), present + REACH).map((row) => {
          const step = row.index + 1;
          const when = row === rows[present] ? " current" : step > at ? " future" : "";
          return (
            // The arrow keys and the slider do the same, so these stay out of the tab order.
            <button type="button" key={step} class={`step${when}`} tabIndex={-1} onClick={() => onSeek(step)}>
              <span class="number">
                {step > (loopStart ?? step) && "↻ "}
                {step}
              </span>
              <Badge thread={row.event.thread} />
              <RowText row={row} kind={kind} />
              {showsCosts && <span class="remote">{costOf(row, events)}</span>}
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
