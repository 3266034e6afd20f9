import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Setup } from "../scene.js";
import { useTask } from "../use-task.js";
import { count } from "../wording.js";
import { type RaceResult, race } from "../workers/race.js";
import { Panel } from "./parts.js";
import { TaskControl } from "./task.js";

type Rows = readonly (readonly [name: string, result: RaceResult])[];

function Results({ rows }: { readonly rows: Rows }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">Lock</th>
          <th scope="col">Passages/s</th>
          <th scope="col">Conflicts</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, { perSecond, conflicts }]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td>{Math.round(perSecond).toLocaleString("en")}</td>
            <td class={conflicts === 0 ? "good" : "bad"}>{conflicts.toLocaleString("en")}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function RacePanel({ setup }: { readonly setup: Setup }): JSX.Element {
  const { entry, erratum, threads, sessions } = setup;
  const task = useTask<Rows>();
  useEffect(() => task.clear, []);

  const start = (): void =>
    task.start(async (signal, report) => {
      report(`Running with ${entry.name}…`);
      const locked = await race(setup, true, signal);
      report("Running with no lock…");
      return [
        [entry.name, locked],
        ["no lock", await race(setup, false, signal)],
      ];
    });

  const canConflict = threads > 1 && (entry.kind === "mutex" || sessions > 1);
  return (
    <Panel title="Use real threads" name="race">
      <p class="hint">
        {count(threads, "Web Worker")}, for a second with the {erratum && "repaired "}lock and a second without.{" "}
        {canConflict ? "A conflict is a passage that met a rival inside." : "With no rivals, nothing can conflict."}
      </p>
      <TaskControl task={task} label="Run for real" onStart={start} show={(rows) => <Results rows={rows} />} />
    </Panel>
  );
}
