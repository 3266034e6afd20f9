import { useRef, useState } from "preact/hooks";
import { messageOf } from "../model/errors.js";

export type TaskState<Result> =
  | { readonly status: "idle" }
  | { readonly status: "running"; readonly progress: string }
  | { readonly status: "done"; readonly result: Result }
  | { readonly status: "failed"; readonly message: string };

export interface Task<Result> {
  readonly state: TaskState<Result>;
  start(work: (signal: AbortSignal, report: (progress: string) => void) => Promise<Result>): void;
  /** Stops the work, or forgets its result. */
  clear(): void;
}

/** Background work of which only the latest counts. */
export function useTask<Result>(): Task<Result> {
  const [state, setState] = useState<TaskState<Result>>({ status: "idle" });
  const latest = useRef<AbortController | undefined>(undefined);

  function clear(): void {
    latest.current?.abort();
    setState({ status: "idle" });
  }

  const start: Task<Result>["start"] = (work) => {
    clear();
    const controller = new AbortController();
    latest.current = controller;
    const show = (next: TaskState<Result>): void => {
      if (!controller.signal.aborted) setState(next);
    };
    show({ status: "running", progress: "Starting…" });
    work(controller.signal, (progress) => show({ status: "running", progress }))
      .then((result) => show({ status: "done", result }))
      .catch((thrown) => show({ status: "failed", message: messageOf(thrown) }))
      // When one worker fails, the others are still at work.
      .finally(() => controller.abort());
  };

  return { state, start, clear };
}
