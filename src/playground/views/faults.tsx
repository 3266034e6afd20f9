import type { JSX } from "preact";
import type { Fault } from "../../algorithms/printed/fault.js";
import { faults } from "../../algorithms/printed/index.js";
import { count, PROPERTY_WORDS } from "../wording.js";
import { Panel } from "./parts.js";

interface Props {
  readonly fault: Fault;
  /** Which of the two is on show, if either. */
  readonly asPrinted?: boolean;
  readonly onShow: (fault: Fault, asPrinted: boolean) => void;
}

function Versions({ fault, asPrinted, onShow }: Props): JSX.Element {
  return (
    <fieldset class="versions" aria-label={`${fault.algorithm}: ${fault.title}`}>
      <button type="button" aria-pressed={asPrinted} onClick={() => onShow(fault, true)}>
        As printed
      </button>
      <button
        type="button"
        aria-pressed={asPrinted === undefined ? undefined : !asPrinted}
        onClick={() => onShow(fault, false)}
      >
        Repaired
      </button>
    </fieldset>
  );
}

/** The fault that is on show, beside its repair. */
export function ErratumPanel(props: Props): JSX.Element {
  const { algorithm, title, description, repair } = props.fault;
  return (
    <Panel title={`${algorithm}: ${title}`} name="erratum" aside={<Versions {...props} />}>
      <div class="columns">
        <p>
          <strong>Fault.</strong> {description}
        </p>
        <p>
          <strong>Repair.</strong> {repair}
        </p>
      </div>
    </Panel>
  );
}

export function FaultsPanel({ onShow }: Pick<Props, "onShow">): JSX.Element {
  const hint = (
    <p class="hint">Published listings that fail as printed. Watch each one break, then check its repair.</p>
  );
  return (
    <Panel title="Faults in print" name="faults" aside={hint}>
      <ul>
        {faults.map((fault) => (
          <li key={fault.id}>
            <h3>
              <code>{fault.algorithm}</code> {fault.title}
            </h3>
            <p class="hint">
              Breaks {PROPERTY_WORDS[fault.violates].name} with {count(fault.bounds.threads, "thread")}.
            </p>
            <Versions fault={fault} onShow={onShow} />
          </li>
        ))}
      </ul>
    </Panel>
  );
}
