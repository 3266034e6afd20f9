import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Catalogued } from "../../algorithms/algorithm.js";
import { type AlgorithmName, findAlgorithm } from "../../algorithms/catalogue.js";
import type { Fault } from "../../algorithms/printed/fault.js";
import { formatLink } from "../link.js";
import { freshScene, type Scene, type Setup } from "../scene.js";
import type { Sources } from "../sources.js";
import { useScene } from "../use-scene.js";
import { useTask } from "../use-task.js";
import { count } from "../wording.js";
import { runJob } from "../workers/jobs.js";
import type { SearchResult } from "../workers/search.js";
import { ErratumPanel, FaultsPanel } from "./faults.js";
import { Glossary } from "./glossary.js";
import { Notice } from "./parts.js";
import { RacePanel } from "./race.js";
import { SearchPanel, type SearchScope } from "./search.js";
import { SetupPanel } from "./setup.js";
import { Stage } from "./stage.js";

function counterexample(setup: Setup, { bounds, failure }: SearchResult): Scene | undefined {
  if (failure === undefined) return undefined;
  const schedule = [...failure.schedule, ...(failure.loop ?? [])];
  const finding = { property: failure.property, loopStart: failure.loop && failure.schedule.length };
  return { setup: { ...setup, counterLimit: bounds.counterLimit }, schedule, at: schedule.length, finding };
}

function CopyLink({ scene }: { readonly scene: Scene }): JSX.Element {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => setOutcome(undefined), [scene]);
  const copy = async (): Promise<void> => navigator.clipboard.writeText(new URL(formatLink(scene), location.href).href);
  const onClick = (): Promise<void> =>
    copy().then(
      () => setOutcome("Link copied"),
      () => setOutcome("Copy the address bar instead"),
    );
  return (
    <button type="button" aria-live="polite" onClick={onClick}>
      {outcome ?? "Copy link"}
    </button>
  );
}

export function App({ sources }: { readonly sources: Sources }): JSX.Element {
  const search = useTask<SearchResult>();
  const { scene, problem, update } = useScene(search.clear);
  const { setup } = scene;
  const setupLink = formatLink(freshScene(setup));

  function choose(next: Parameters<typeof freshScene>[0]): Setup {
    const fresh = freshScene(next);
    search.clear();
    update(() => fresh);
    return fresh.setup;
  }

  function findBug(where: Setup, scope: SearchScope): void {
    search.start(async (signal, report) => {
      const job = { kind: "search", link: formatLink(freshScene(where)), ...scope } as const;
      const result = await runJob(job, signal, (states) => report(`Searching: ${count(states, "state")}…`));
      const found = counterexample(where, result);
      if (found) update(() => found);
      return result;
    });
  }

  function showFault(fault: Fault, asPrinted: boolean): void {
    const entry = findAlgorithm(fault.algorithm) as Catalogued<AlgorithmName>;
    const { threads, sessions = 2 } = fault.bounds;
    findBug(choose({ entry, erratum: { fault, asPrinted }, threads, sessions, sleeps: false }), {});
    document.querySelector("main")?.scrollIntoView({ block: "start" });
  }

  return (
    <>
      <header class="masthead">
        <img src="icon.svg" alt="" width="28" height="28" />
        <h1>group-mutex playground</h1>
        <p>Run a real lock, one memory access at a time.</p>
        <button type="button" onClick={() => document.querySelector<HTMLElement>(".faults button")?.focus()}>
          Faults in print ↓
        </button>
        <CopyLink scene={scene} />
      </header>
      {problem !== undefined && (
        <div role="alert" class="problem">
          <Notice tone="bad">
            <strong>This link cannot be opened.</strong> {problem} Here is a new run instead.
          </Notice>
        </div>
      )}
      <div class="frame">
        <aside>
          <SetupPanel setup={setup} onChange={choose} />
          <SearchPanel key={setup.entry.name} setup={setup} task={search} onStart={(scope) => findBug(setup, scope)} />
          <RacePanel key={setupLink} setup={setup} />
          <Glossary />
        </aside>
        <main>
          {setup.erratum && <ErratumPanel {...setup.erratum} onShow={showFault} />}
          <Stage key={setupLink} scene={scene} sources={sources} update={update} />
        </main>
        <FaultsPanel onShow={showFault} />
      </div>
    </>
  );
}
