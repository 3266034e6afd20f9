import type { JSX } from "preact";
import type { Catalogued, Property } from "../../algorithms/algorithm.js";
import { catalogue } from "../../algorithms/catalogue.js";
import { MAX_THREADS } from "../scene.js";
import type { Stage } from "../stage.js";
import { PROPERTY_WORDS } from "../wording.js";
import { Chooser, Panel, Toggle } from "./parts.js";

const KINDS = { mutex: "Mutexes: one thread at a time", group: "Group locks: one session at a time" };

const upTo = (most: number): [number, string][] => Array.from({ length: most }, (_, less) => [less + 1, `${less + 1}`]);

function Claim({ entry, property }: { readonly entry: Catalogued; readonly property: Property }): JSX.Element {
  const { name, meaning } = PROPERTY_WORDS[property];
  const holds = entry.guarantees.includes(property);
  const isLimited = holds && property === "starvation-freedom" && entry.starvedByWithdrawals;
  return (
    <li class={holds ? "good" : "bad"} title={meaning}>
      {holds ? "✓" : "✕ lacks"} {name}
      {isLimited && ", if withdrawals stop"}
    </li>
  );
}

/** The size of a run, and what may happen in it. */
export function Settings({ stage }: { readonly stage: Stage }): JSX.Element {
  const { scene, picture } = stage.shown;
  const { threads, sessions, sleeps, aborts, memory, fault } = scene.setup;
  const { mostSessions = 1, maySleep, mayAbort } = picture?.facts ?? {};
  return (
    <>
      <div class="fields">
        <Chooser
          label="Threads"
          value={threads}
          options={upTo(MAX_THREADS)}
          onChange={(threads) => stage.adjust({ threads })}
        />
        {mostSessions > 1 && (
          <Chooser
            label="Sessions"
            value={Math.min(sessions, mostSessions)}
            options={upTo(mostSessions)}
            onChange={(sessions) => stage.adjust({ sessions })}
          />
        )}
      </div>
      {fault === undefined && (
        <div>
          <Toggle
            label="Stores wait in a buffer"
            value={memory === "tso"}
            onChange={(on) => stage.adjust({ memory: on ? "tso" : "sc" })}
          />
          {mayAbort && (
            <Toggle label="Waiters may give up" value={aborts} onChange={(aborts) => stage.adjust({ aborts })} />
          )}
          {maySleep && (
            <Toggle label="Sleep instead of spinning" value={sleeps} onChange={(sleeps) => stage.adjust({ sleeps })} />
          )}
        </div>
      )}
    </>
  );
}

export function CataloguePanel({ stage, entry }: { readonly stage: Stage; readonly entry: Catalogued }): JSX.Element {
  function choose(algorithm: string): void {
    const { setup } = stage.shown.scene;

    stage.visit({ ...setup, algorithm });
  }
  return (
    <Panel title="Choose a lock" name="setup lead">
      <select aria-label="Algorithm" value={entry.name} onChange={({ currentTarget }) => choose(currentTarget.value)}>
        {Object.entries(KINDS).map(([kind, label]) => (
          <optgroup key={kind} label={label}>
            {catalogue.map((each) => each.kind === kind && <option key={each.name}>{each.name}</option>)}
          </optgroup>
        ))}
      </select>
      <p>{entry.summary}</p>
      <details>
        <summary>Source and guarantees</summary>
        <p class="hint">{entry.source}</p>
        <ul class="claims" aria-label="Guarantees">
          {[...entry.guarantees, ...entry.lacks].map((property) => (
            <Claim key={property} entry={entry} property={property} />
          ))}
        </ul>
      </details>
      <Settings stage={stage} />
    </Panel>
  );
}

export function OwnPanel({ stage }: { readonly stage: Stage }): JSX.Element {
  return (
    <Panel title={stage.shelf.file.name ?? "Write your own"} name="setup lead">
      <p>
        Edit the code, then step it or check it. <a href="7-your-own-lock.html">Lesson 7</a> has the rules.
      </p>
      <Settings stage={stage} />
    </Panel>
  );
}
