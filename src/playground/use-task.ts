import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../model/errors.js";
import type { Stage } from "./stage.js";
import type { Jobs } from "./workers/jobs.js";

/** A search reports its progress many times a second, except while it looks through its states for a loop. */
const SILENT_SECONDS = 60;

export type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

export type TaskState<Result> =
  | { readonly status: "idle" }
  | { readonly status: "running"; readonly progress: string }
  | { readonly status: "done"; readonly result: Result }
  | { readonly status: "failed"; readonly message: string };

export interface Task<Name extends keyof Jobs> {
  readonly state: TaskState<ResultOf<Name>>;
  start(input: Parameters<Jobs[Name]>[1]): void;
  /** Stops the job, or forgets its result. */
  clear(): void;
}

/** A long job on the lock that is on show. It is dropped when another is opened. */
export function useTask<Name extends keyof Jobs>(
  stage: Stage,
  name: Name,
  onResult?: (result: ResultOf<Name>) => void,
): Task<Name> {
  const [state, setState] = useState<TaskState<ResultOf<Name>>>({ status: "idle" });
  const latest = useRef<{ controller: AbortController; opened: number } | undefined>(undefined);

  function clear(): void {
    latest.current?.controller.abort();
    setState({ status: "idle" });
  }
  const isStale = latest.current?.opened !== stage.opened;
  useEffect(() => void (latest.current?.opened !== stage.opened && clear()), [stage.opened]);
  useEffect(() => clear, []);

  const start: Task<Name>["start"] = async (input) => {
    clear();
    const controller = new AbortController();
    const { opened } = stage;
    latest.current = { controller, opened };
    const isWanted = (): boolean => !controller.signal.aborted && opened === stage.opened;
    const onProgress = (progress: string): void => setState({ status: "running", progress });
    onProgress("Starting…");
    try {
      const result = await stage.inBackground(controller.signal, (sandbox, setup) =>
        sandbox.run(name, setup, input, { seconds: SILENT_SECONDS, onProgress }),
      );
      if (!isWanted()) return;
      setState({ status: "done", result });
      onResult?.(result);
    } catch (thrown) {
      if (isWanted()) setState({ status: "failed", message: messageOf(thrown) });
    }
  };

  return { state: isStale ? { status: "idle" } : state, start, clear };
}
