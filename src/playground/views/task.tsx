import type { ComponentChildren, JSX } from "preact";
import type { Task } from "../use-task.js";
import { Notice } from "./parts.js";

interface Props<Result> {
  readonly task: Task<Result>;
  readonly label: string;
  readonly onStart: () => void;
  readonly show: (result: Result) => ComponentChildren;
}

/** The button that starts and stops background work, and what came of it. */
export function TaskControl<Result>({ task, label, onStart, show }: Props<Result>): JSX.Element {
  const { state } = task;
  const isRunning = state.status === "running";
  return (
    <>
      <button type="button" class="primary" onClick={isRunning ? task.clear : onStart}>
        {isRunning ? "Stop" : label}
      </button>
      <div role="status" aria-busy={isRunning}>
        {state.status === "running" && <Notice tone="neutral">{state.progress}</Notice>}
        {state.status === "failed" && <Notice tone="bad">{state.message}</Notice>}
        {state.status === "done" && show(state.result)}
      </div>
    </>
  );
}
