import type { JSX } from "preact";
import type { Fault } from "../../algorithms/printed/fault.js";
import { faults } from "../../algorithms/printed/index.js";
import { faultSettings } from "../scene.js";
import type { Stage } from "../stage.js";
import { Chooser, Panel } from "./parts.js";
import { Settings } from "./setup.js";

const CHOICES = faults.map((fault) => [fault, `${fault.algorithm}: ${fault.title}`] as const);

interface Props {
  readonly stage: Stage;
  readonly fault: Fault;
  readonly onSearch: () => void;
}

export function FaultPanel({ stage, fault, onSearch }: Props): JSX.Element {
  const { asPrinted = false } = stage.shown.scene.setup;
  function show(next: Fault, printed: boolean): void {
    stage.visit(faultSettings(next, printed));
    onSearch();
  }
  return (
    <Panel title="Faults in print" name="faults lead">
      <Chooser
        label="Published listings that fail"
        value={fault}
        options={CHOICES}
        onChange={(next) => show(next, true)}
      />
      <p>{fault.description}</p>
      <p>
        <strong>Repair.</strong> {fault.repair}
      </p>
      <div class="versions">
        <button type="button" aria-pressed={asPrinted} onClick={() => show(fault, true)}>
          As printed
        </button>
        <button type="button" aria-pressed={!asPrinted} onClick={() => show(fault, false)}>
          Repaired
        </button>
      </div>
      <Settings stage={stage} />
    </Panel>
  );
}
