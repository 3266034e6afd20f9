import type { JSX } from "preact";
import type { Catalogued, Property } from "../../algorithms/algorithm.js";
import { catalogue, findAlgorithm } from "../../algorithms/catalogue.js";
import { MAX_THREADS, mostSessions, type Setup } from "../scene.js";
import { PROPERTY_WORDS } from "../wording.js";
import { Chooser, Panel } from "./parts.js";

const KINDS = { group: "Group locks: one session at a time", mutex: "Mutexes: one thread at a time" };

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

interface Props {
  readonly setup: Setup;
  readonly onChange: (setup: Setup) => void;
}

export function SetupPanel({ setup, onChange }: Props): JSX.Element {
  const { entry, erratum, threads, sessions, sleeps } = setup;
  const change = (changes: Partial<Setup>): void => onChange({ ...setup, ...changes });
  const changeAlgorithm = (name: string): void =>
    change({ entry: findAlgorithm(name), erratum: undefined, sessions: entry.kind === "group" ? sessions : 2 });

  return (
    <Panel title="Choose a lock" name="setup">
      <label class="field">
        <span>Algorithm</span>
        <select value={entry.name} onChange={({ currentTarget }) => changeAlgorithm(currentTarget.value)}>
          {Object.entries(KINDS).map(([kind, label]) => (
            <optgroup key={kind} label={label}>
              {catalogue.map((each) => each.kind === kind && <option key={each.name}>{each.name}</option>)}
            </optgroup>
          ))}
        </select>
      </label>
      <div class="fields">
        <Chooser label="Threads" value={threads} options={upTo(MAX_THREADS)} onChange={(n) => change({ threads: n })} />
        {entry.kind === "group" && (
          <Chooser
            label="Sessions"
            value={sessions}
            options={upTo(mostSessions(entry))}
            onChange={(n) => change({ sessions: n })}
          />
        )}
      </div>
      {entry.spinsLocally && !erratum && (
        <label>
          <input type="checkbox" checked={sleeps} onChange={() => change({ sleeps: !sleeps })} /> Sleep instead of
          spinning
        </label>
      )}
      {entry.kind === "group" && <p class="hint">Only threads of one session may be inside together.</p>}
      <p>{entry.summary}</p>
      <p class="hint">{entry.source}</p>
      {!erratum?.asPrinted && (
        <ul class="claims" aria-label="Guarantees">
          {[...entry.guarantees, ...entry.lacks].map((property) => (
            <Claim key={property} entry={entry} property={property} />
          ))}
        </ul>
      )}
    </Panel>
  );
}
