import type { JSX } from "preact";
import type { CellView } from "../../model/run/execution.js";
import type { AccessEvent, StepEvent } from "../../model/run/step-event.js";
import { Badge, Panel, useFollow } from "./parts.js";

interface Props {
  readonly cells: readonly CellView[];
  readonly threads: readonly number[];
  readonly latest: StepEvent | undefined;
}

function touchOf({ route, wrote }: AccessEvent): string {
  if (route === "buffered") return "not written yet";
  if (route === "forwarded") return "not read";
  return wrote ? "written" : "read";
}

export function MemoryPanel({ cells, threads, latest }: Props): JSX.Element {
  const box = useFollow(latest);
  const access = latest?.access;
  const homes = [undefined, ...threads]
    .map((home) => ({ home, own: cells.filter((cell) => cell.home === home) }))
    .filter(({ own }) => own.length > 0);

  return (
    <Panel title="Shared memory" name="memory">
      <div class="scroller homes" ref={box}>
        {homes.map(({ home, own }) => (
          <div key={home ?? "global"} class="home">
            <h3>{home === undefined ? "Global" : <Badge thread={home} />}</h3>
            <dl>
              {own.map(({ cell, name, text }) => (
                <div key={cell} class={cell === access?.cell ? "cell current" : "cell"}>
                  <dt>{name}</dt>
                  <dd>{text}</dd>
                  {cell === access?.cell && <dd class="touch">{touchOf(access)}</dd>}
                </div>
              ))}
            </dl>
          </div>
        ))}
      </div>
    </Panel>
  );
}
