import type { JSX } from "preact";
import type { Stage } from "../stage.js";
import { useTask } from "../use-task.js";
import type { Cost, CostRow } from "../workers/costs.js";
import { Panel, Table } from "./parts.js";
import { TaskControl } from "./task.js";

const costText = (cost: Cost): string => (typeof cost === "number" ? `${Number(cost.toFixed(1))}` : cost);

function Results({ rows }: { readonly rows: readonly CostRow[] }): JSX.Element {
  return (
    <Table
      columns={["Passage", "DSM", "CC"]}
      rows={rows.map(({ name, dsm, cc }) => [name, costText(dsm), costText(cc)])}
    />
  );
}

export function CostsPanel({ stage }: { readonly stage: Stage }): JSX.Element {
  const task = useTask(stage, "count");
  return (
    <Panel title="Count the cost" name="costs">
      <p class="hint">
        The remote references in a passage: the mean of a simulated run, and the worst of any schedule. See{" "}
        <a href="5-local-spinning.html">lesson 5</a>.
      </p>
      <TaskControl task={task} label="Count references" input={null} show={(rows) => <Results rows={rows} />} />
    </Panel>
  );
}
