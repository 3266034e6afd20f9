import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { fetchText } from "../sandbox.js";
import { type Scene, withMove } from "../scene.js";
import { ownSources, type Sources, shippedSources } from "../sources.js";
import type { Stage } from "../stage.js";
import type { ThreadPicture } from "../workers/picture.js";
import { MemoryPanel } from "./memory.js";
import { Outcome } from "./outcome.js";
import { Panel } from "./parts.js";
import { SourcePanel } from "./source.js";
import { StepsPanel } from "./steps.js";
import { ThreadCard } from "./thread.js";
import { TimelinePanel } from "./timeline.js";
import { seek, Transport } from "./transport.js";

/** As in narrow.css. */
const NARROW = "(max-width: 999px)";

/** Holds a card's place while the lock loads. */
const UNSEEN: ThreadPicture = { phase: "idle", session: 0, asleep: false, offers: [], passages: [] };

/** The source map is large, and is fetched only when a shipped lock is first shown. */
function useSources(code: string | undefined): Sources | undefined {
  const [shipped, setShipped] = useState<Sources>();
  const isWanted = code === undefined && shipped === undefined;
  useEffect(() => {
    if (isWanted) fetchText("worker.js.map").then((map) => setShipped(shippedSources(map)));
  }, [isWanted]);
  return useMemo(() => (code === undefined ? shipped : ownSources(code)), [code, shipped]);
}

/** On a narrow screen the step buttons float over the page. This scrolls the code and the memory out from under them. */
function uncoverCode(): void {
  const [code, memory, buttons] = [".listing", ".memory", ".scheduler"].map((name) =>
    (document.querySelector(name) as Element).getBoundingClientRect(),
  ) as [DOMRect, DOMRect, DOMRect];
  scrollBy(0, Math.max(0, Math.min(memory.bottom - buttons.top, code.top)));
}

/** Everything that shows the run at its present step. */
export function Workbench({ stage }: { readonly stage: Stage }): JSX.Element {
  const { scene, picture } = stage.shown;
  const { setup, at, finding } = scene;
  const { events = [], cells = [], facts } = picture ?? {};
  const latest = events[at - 1];
  const kind = facts?.kind ?? "mutex";
  const [showsCosts, setShowsCosts] = useState(false);

  useEffect(() => void (at > 0 && matchMedia(NARROW).matches && uncoverCode()), [at]);

  const sources = useSources(setup.code);
  const threads = Array.from({ length: setup.threads }, (_, thread) => thread);
  const places = threads.map((thread) => sources?.placesIn(picture?.threads[thread]?.stack ?? "") ?? []);
  // The source follows the thread that moved last, unless the user has asked for another since.
  const [asked, setAsked] = useState<{ thread: number; scene: Scene }>();
  const followed = asked?.scene === scene ? asked.thread : (latest?.thread ?? 0);

  // By label, since a quick second press may meet a later picture than the one that it was aimed at.
  const press = (thread: number, label: string): void =>
    stage.change((now, { threads: views }) => {
      const offer = views[thread]?.offers.find((each) => each.label === label);
      return offer && withMove(now, offer.move);
    });
  const run = { events, at, loopStart: finding?.loopStart, onSeek: (step: number) => stage.change(seek(step)) };

  return (
    <>
      <main class="column">
        <SourcePanel
          stage={stage}
          sources={sources}
          places={places}
          followed={followed}
          moment={asked?.scene === scene ? asked : scene}
        />
        <TimelinePanel threads={threads} {...run} />
      </main>
      <div class="column run" aria-busy={stage.isBusy}>
        <Panel title="Be the scheduler" name="scheduler">
          <Transport stage={stage} />
          <div class="threads">
            {threads.map((thread) => (
              <ThreadCard
                key={thread}
                thread={thread}
                view={picture?.threads[thread] ?? UNSEEN}
                hasSessions={kind === "group"}
                showsCosts={showsCosts}
                place={places[thread]?.[0]}
                onPress={(label) => press(thread, label)}
                onLocate={() => setAsked({ thread, scene })}
              />
            ))}
          </div>
          <div role="status" class="outcome">
            <Outcome scene={scene} picture={picture} />
          </div>
        </Panel>
        <MemoryPanel cells={cells} threads={threads} latest={latest} />
        <StepsPanel {...run} kind={kind} showsCosts={showsCosts} onShowCosts={setShowsCosts} />
      </div>
    </>
  );
}
