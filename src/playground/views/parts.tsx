import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { reveal } from "../reveal.js";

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

interface ToggleProps {
  readonly label: string;
  readonly value: boolean;
  readonly onChange: (value: boolean) => void;
}

export function Toggle({ label, value, onChange }: ToggleProps): JSX.Element {
  return (
    <label class="toggle">
      <input type="checkbox" checked={value} onChange={() => onChange(!value)} /> {label}
    </label>
  );
}

/** Our own prose, in which `backticks` mark code. */
export function Prose({ text }: { readonly text: string }): JSX.Element {
  return <>{text.split("`").map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part))}</>;
}

/** For a box that scrolls: when a key changes, brings its `.current` element into view without moving the page. */
export function useFollow(...keys: unknown[]): RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const target = box.current?.querySelector(".current");
    if (box.current && target) reveal(box.current, target);
  }, keys);
  return box;
}

interface TableProps {
  readonly columns: readonly string[];
  /** The first cell of each names it. */
  readonly rows: readonly (readonly ComponentChildren[])[];
}

export function Table({ columns, rows }: TableProps): JSX.Element {
  return (
    <table class="figures">
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells], row) => (
          <tr key={row}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
