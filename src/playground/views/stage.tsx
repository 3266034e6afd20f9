import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Move } from "../../model/run/moves.js";
import { offersOf } from "../offers.js";
import { Replay } from "../replay.js";
import { MAX_STEPS, type Scene, withMove } from "../scene.js";
import type { Sources } from "../sources.js";
import { PROPERTY_WORDS } from "../wording.js";
import { MemoryPanel } from "./memory.js";
import { Notice, Panel } from "./parts.js";
import { SourcePanel } from "./source.js";
import { StepsPanel } from "./steps.js";
import { ThreadCard } from "./thread.js";
import { TimelinePanel } from "./timeline.js";
import { Transport } from "./transport.js";

function Outcome({ scene, present }: { readonly scene: Scene; readonly present: Replay }): JSX.Element {
  const { finding, schedule, at } = scene;
  const { violation } = present.execution;
  const broken = violation ?? finding;
  if (broken === undefined) {
    if (at >= MAX_STEPS) return <Notice tone="neutral">A run ends at {MAX_STEPS} steps. Go back, or reset.</Notice>;
    return (
      <p class="hint">
        You decide who runs next. Press a thread's button, and it makes one access to shared memory. Keys: <kbd>0</kbd>–
        <kbd>{scene.setup.threads - 1}</kbd> step a thread, <kbd>←</kbd> <kbd>→</kbd> go back and forward, <kbd>P</kbd>{" "}
        plays.
      </p>
    );
  }
  const { name, meaning } = PROPERTY_WORDS[broken.property];
  const loopStart = finding?.loopStart;
  let detail = violation?.message ?? `The promise is: ${meaning}`;
  if (loopStart === schedule.length) detail = `After step ${loopStart}, nobody who is waiting can move.`;
  else if (loopStart !== undefined) detail = `From step ${loopStart + 1} on, the same steps can repeat for ever.`;
  return (
    <Notice tone="bad">
      <strong>This schedule breaks {name}.</strong> {detail}{" "}
      {at === schedule.length && "Press Play to watch it happen."}
    </Notice>
  );
}

interface Props {
  readonly scene: Scene;
  readonly sources: Sources;
  readonly update: (change: (scene: Scene) => Scene) => void;
}

/** Everything that shows the run at its present step. */
export function Stage({ scene, sources, update }: Props): JSX.Element {
  const { setup, schedule, at, finding } = scene;
  const [whole, present] = useMemo(() => [new Replay(setup, false), new Replay(setup, true)] as const, [setup]);
  const { events } = whole.follow(schedule);
  const { execution } = present.follow(schedule.slice(0, at));
  const latest = events[at - 1];

  const threads = Array.from({ length: setup.threads }, (_, thread) => thread);
  const offers = threads.map((thread) => offersOf(execution, thread, setup.entry.kind === "group"));
  const places = threads.map((thread) => sources.placesIn(execution.nextStack(thread) ?? ""));
  // The source follows the thread that moved last, unless the user has asked for another since.
  const [asked, setAsked] = useState<{ thread: number; scene: Scene }>();
  const followed = asked?.scene === scene ? asked.thread : (latest?.thread ?? 0);

  // A move that was offered for one scene may be impossible in the next, which a quick second press would meet.
  const take = (move: Move): void => update((now) => (now === scene ? withMove(now, move) : now));
  const seek = (step: number): void => update((now) => ({ ...now, at: Math.min(step, now.schedule.length) }));
  const transport = { scene, offers, take, seek, update, isBroken: execution.violation !== undefined };

  return (
    <>
      <Panel title="Be the scheduler" name="scheduler" aside={<Transport {...transport} />}>
        <div role="status">
          <Outcome scene={scene} present={present} />
        </div>
        <div class="threads">
          {threads.map((thread) => (
            <ThreadCard
              key={thread}
              thread={thread}
              execution={execution}
              hasSessions={setup.entry.kind === "group"}
              offers={offers[thread] ?? []}
              place={places[thread]?.[0]}
              onMove={take}
              onLocate={() => setAsked({ thread, scene })}
            />
          ))}
        </div>
      </Panel>
      <TimelinePanel threads={threads} events={events} at={at} loopStart={finding?.loopStart} onSeek={seek} />
      <div class="details">
        <SourcePanel
          sources={sources}
          setup={setup}
          places={places}
          followed={followed}
          moment={asked?.scene === scene ? asked : scene}
        />
        <MemoryPanel cells={execution.memory()} threads={threads} latest={latest} />
        <StepsPanel events={events} at={at} kind={setup.entry.kind} loopStart={finding?.loopStart} onSeek={seek} />
      </div>
    </>
  );
}
