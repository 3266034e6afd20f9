import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Property } from "../../algorithms/algorithm.js";
import { growthAdvice } from "../../model/search/growth.js";
import { PROPERTIES } from "../../model/search/properties.js";
import { faultOf } from "../scene.js";
import type { Stage } from "../stage.js";
import type { Task } from "../use-task.js";
import { count, PROPERTY_WORDS } from "../wording.js";
import type { SearchResult, SearchScope } from "../workers/search.js";
import { Chooser, Notice, Panel } from "./parts.js";
import { TaskControl } from "./task.js";

const PASSAGES = [
  [Number.POSITIVE_INFINITY, "any"],
  ...[1, 2, 3].map((limit) => [limit, `${limit}`] as const),
] as const;

/** Loads the schedule of a search that found one. */
export function showFailure(stage: Stage, { bounds, failure }: SearchResult): void {
  if (failure === undefined) return;
  const schedule = [...failure.schedule, ...(failure.loop ?? [])];
  const finding = { property: failure.property, loopStart: failure.loop && failure.schedule.length };
  const counterLimit = Number(bounds.counterLimit);
  stage.change(({ setup }) => ({ setup: { ...setup, counterLimit }, schedule, at: schedule.length, finding }));
}

export function Verdict({ result }: { readonly result: SearchResult }): JSX.Element {
  const { failure, verdict, bounds, exhausted, properties } = result;
  if (failure) {
    return (
      <Notice tone="bad">
        <strong>Found a bug.</strong> {failure.message}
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
        <strong>Incomplete.</strong>{" "}
        {result.growing
          ? growthAdvice(result.growing)
          : `The search reached its ${result.stoppedBy} limit after ${count(result.states, "state")}, and found nothing so far. Try fewer threads or requests.`}
      </Notice>
    );
  }
  return (
    <Notice tone="good">
      <strong>No bug</strong> in any of the {count(result.states, "state")} of {count(bounds.threads, "thread")}
      {typeof bounds.passages === "number" && ` with ${count(bounds.passages, "request")} each`}
      {exhausted && `, with counters up to ${bounds.counterLimit}`}. That is no proof for more.
      {properties.length > 0 && ` Checked: ${properties.map((property) => PROPERTY_WORDS[property].name).join("; ")}.`}
    </Notice>
  );
}

export function SearchPanel({ stage, task }: { readonly stage: Stage; readonly task: Task<"search"> }): JSX.Element {
  const { scene, picture } = stage.shown;
  const { guarantees, lacks = [], quickPassages = Number.POSITIVE_INFINITY } = picture?.facts ?? {};
  const fault = faultOf(scene.setup);
  const [chosen, setChosen] = useState<SearchScope>({});
  const scope = { passages: quickPassages, ...chosen };
  const named = (property: Property) =>
    [property, PROPERTY_WORDS[property].name + (lacks.includes(property) ? " (lacks)" : "")] as const;
  const properties = [
    [undefined, guarantees ? "all its guarantees" : "exclusion, deadlock"] as const,
    ...PROPERTIES.map(named),
  ];
  function narrow(changes: SearchScope): void {
    task.clear();
    setChosen({ ...chosen, ...changes });
  }

  return (
    <Panel title="Check every schedule" name="search">
      {fault ? (
        <p class="hint">Checks {PROPERTY_WORDS[fault.violates].name}, which the printed form breaks.</p>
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
      <TaskControl task={task} label="Find a bug" input={scope} show={(result) => <Verdict result={result} />} />
    </Panel>
  );
}
