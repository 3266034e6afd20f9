import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface PanelProps {
  readonly title: string;
  readonly name: string;
  /** Shown beside the title. */
  readonly aside?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Panel({ title, name, aside, children }: PanelProps): JSX.Element {
  return (
    <section class={`panel ${name}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

/** A thread's colour never appears without its number. */
export function Badge({ thread, hollow }: { readonly thread: number; readonly hollow?: boolean }): JSX.Element {
  return <span class={`badge thread-${thread}${hollow ? " hollow" : ""}`}>T{thread}</span>;
}

interface NoticeProps {
  readonly tone: "good" | "bad" | "neutral";
  readonly children: ComponentChildren;
}

export function Notice({ tone, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`}>
      <span aria-hidden="true">{{ good: "✓", bad: "✕", neutral: "…" }[tone]}</span>
      <div>{children}</div>
    </div>
  );
}

interface ChooserProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly (readonly [value: Value, text: string])[];
  readonly onChange: (value: Value) => void;
}

export function Chooser<Value>({ label, value, options, onChange }: ChooserProps<Value>): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select
        value={options.findIndex(([each]) => each === value)}
        onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex]?.[0] as Value)}
      >
        {options.map(([, text], index) => (
          <option key={text} value={index}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

/** For a box that scrolls: when a key changes, brings its `.current` element into view without moving the page. */
export function useFollow(...keys: unknown[]): RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const target = box.current?.querySelector(".current")?.getBoundingClientRect();
    if (!box.current || !target) return;
    const view = box.current.getBoundingClientRect();
    const gap = (start: number, end: number, from: number, to: number): number => {
      const margin = (to - from) / 8;
      const fits = end - start < to - from - 2 * margin;
      return fits && (start < from + margin || end > to - margin) ? (start + end - from - to) / 2 : 0;
    };
    box.current.scrollBy(
      gap(target.left, target.right, view.left, view.right),
      gap(target.top, target.bottom, view.top, view.bottom),
    );
  }, keys);
  return box;
}
