import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Property } from "../../algorithms/algorithm.js";
import type { Setup } from "../scene.js";
import type { Task } from "../use-task.js";
import { count, PROPERTY_WORDS } from "../wording.js";
import type { SearchJob, SearchResult } from "../workers/search.js";
import { Chooser, Notice, Panel } from "./parts.js";
import { TaskControl } from "./task.js";

export type SearchScope = Pick<SearchJob, "property" | "passages">;

const PASSAGES = [undefined, 1, 2, 3].map((limit) => [limit, `${limit ?? "any"}`] as const);

function Verdict({ result }: { readonly result: SearchResult }): JSX.Element {
  const { failure, verdict, bounds, exhausted } = result;
  if (failure) {
    return (
      <Notice tone="bad">
        <strong>Found one.</strong> {failure.message}
      </Notice>
    );
  }
  if (!("states" in result)) {
    return (
      <Notice tone="good">
        <strong>No harm done</strong> by the schedule that breaks the printed form. Other schedules were not tried.
      </Notice>
    );
  }
  if (verdict === "incomplete") {
    return (
      <Notice tone="neutral">
        <strong>Incomplete.</strong> The search reached its {result.stoppedBy} limit after{" "}
        {count(result.states, "state")}, and found nothing so far. Try fewer threads or requests.
      </Notice>
    );
  }
  return (
    <Notice tone="good">
      <strong>No bug</strong> in any of the {count(result.states, "state")} of {count(bounds.threads, "thread")}
      {typeof bounds.passages === "number" && ` with ${count(bounds.passages, "request")} each`}
      {exhausted && `, with counters up to ${bounds.counterLimit}`}. That is no proof for more.
    </Notice>
  );
}

interface Props {
  readonly setup: Setup;
  readonly task: Task<SearchResult>;
  readonly onStart: (scope: SearchScope) => void;
}

export function SearchPanel({ setup: { entry, erratum }, task, onStart }: Props): JSX.Element {
  const [scope, setScope] = useState<SearchScope>({});
  const named = (suffix: string) => (property: Property) => [property, PROPERTY_WORDS[property].name + suffix] as const;
  const properties = [
    [undefined, "all its guarantees"] as const,
    ...entry.guarantees.map(named("")),
    ...entry.lacks.map(named(" (lacks)")),
  ];
  function narrow(changes: SearchScope): void {
    task.clear();
    setScope({ ...scope, ...changes });
  }

  return (
    <Panel title="Check every schedule" name="search">
      {erratum ? (
        <p class="hint">Checks {PROPERTY_WORDS[erratum.fault.violates].name}, which the printed form breaks.</p>
      ) : (
        <div class="fields">
          <Chooser
            label="Property"
            value={scope.property}
            options={properties}
            onChange={(property) => narrow({ property })}
          />
          <Chooser
            label="Requests"
            value={scope.passages}
            options={PASSAGES}
            onChange={(passages) => narrow({ passages })}
          />
        </div>
      )}
      <TaskControl
        task={task}
        label="Find a bug"
        onStart={() => onStart(scope)}
        show={(result) => <Verdict result={result} />}
      />
    </Panel>
  );
}
