import type { JSX } from "preact";
import type { Stage } from "../stage.js";
import { useTask } from "../use-task.js";
import { count } from "../wording.js";
import type { RaceRow } from "../workers/race.js";
import { Notice, Panel, Table } from "./parts.js";
import { TaskControl } from "./task.js";

function Results({ rows }: { readonly rows: readonly RaceRow[] }): JSX.Element {
  const stuck = rows.reduce((sum, row) => sum + row.stuck, 0);
  const cells = rows.map(({ name, perSecond, conflicts }) => [
    name,
    Math.round(perSecond).toLocaleString("en"),
    <span key="conflicts" class={conflicts === 0 ? "good" : "bad"}>
      {conflicts.toLocaleString("en")}
    </span>,
  ]);
  return (
    <>
      <Table columns={["Lock", "Passages/s", "Conflicts"]} rows={cells} />
      {stuck > 0 && <Notice tone="bad">{count(stuck, "thread")} never finished, which looks like a deadlock.</Notice>}
    </>
  );
}

export function RacePanel({ stage }: { readonly stage: Stage }): JSX.Element {
  const { threads, sessions, fault } = stage.shown.scene.setup;
  const task = useTask(stage, "race");
  const canConflict = threads > 1 && (stage.shown.picture?.facts.kind !== "group" || sessions > 1);
  return (
    <Panel title="Use real threads" name="race">
      <p class="hint">
        {count(threads, "Web Worker")}, for a second with the {fault && "repaired "}lock and a second without.{" "}
        {canConflict ? "A conflict is a passage that met a rival inside." : "With no rivals, nothing can conflict."}
      </p>
      {crossOriginIsolated ? (
        <TaskControl task={task} label="Run for real" input={null} show={(rows) => <Results rows={rows} />} />
      ) : (
        <Notice tone="neutral">
          Real threads need this site to be on HTTPS or localhost, and to send two headers:{" "}
          <code>Cross-Origin-Opener-Policy: same-origin</code> and{" "}
          <code>Cross-Origin-Embedder-Policy: require-corp</code>.
        </Notice>
      )}
    </Panel>
  );
}
