import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ResultOf, Task } from "../use-task.js";
import type { Jobs } from "../workers/jobs.js";
import { Notice } from "./parts.js";

interface Props<Name extends keyof Jobs> {
  readonly task: Task<Name>;
  readonly label: string;
  readonly input: Parameters<Jobs[Name]>[1];
  readonly show: (result: ResultOf<Name>) => ComponentChildren;
}

/** The button that starts and stops background work, and what came of it. */
export function TaskControl<Name extends keyof Jobs>({ task, label, input, show }: Props<Name>): JSX.Element {
  const { state } = task;
  const isRunning = state.status === "running";
  const status = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (state.status !== "idle" && !isRunning) status.current?.scrollIntoView({ block: "nearest" });
  }, [state.status]);
  return (
    <>
      <button type="button" class="primary" onClick={isRunning ? task.clear : () => task.start(input)}>
        {isRunning ? "Stop" : label}
      </button>
      <div role="status" ref={status} aria-busy={isRunning}>
        {state.status === "running" && <Notice tone="neutral">{state.progress}</Notice>}
        {state.status === "failed" && <Notice tone="bad">{state.message}</Notice>}
        {state.status === "done" && show(state.result)}
      </div>
    </>
  );
}
