import type { JSX } from "preact";
import { useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import { isRepair } from "../challenges/challenge.js";
import { challengeOf } from "../challenges/index.js";
import { entryOf, faultOf } from "../scene.js";
import type { Stage } from "../stage.js";
import { useTask } from "../use-task.js";
import { ChallengeList, ChallengePanel } from "./challenge.js";
import { CostsPanel } from "./costs.js";
import { FaultPanel } from "./faults.js";
import { Glossary, Reference } from "./glossary.js";
import { Masthead } from "./masthead.js";
import { Notice } from "./parts.js";
import { RacePanel } from "./race.js";
import { SearchPanel, showFailure } from "./search.js";
import { CataloguePanel, OwnPanel } from "./setup.js";
import { Workbench } from "./workbench.js";

/** Outside a challenge: the choice of a lock, and what can be done with it. */
function Tools({ stage }: { readonly stage: Stage }): JSX.Element {
  const { setup } = stage.shown.scene;
  const [entry, fault] = [entryOf(setup), faultOf(setup)];
  const search = useTask(stage, "search", (result) => showFailure(stage, result));
  return (
    <>
      {fault && <FaultPanel stage={stage} fault={fault} onSearch={() => search.start({})} />}
      {entry && !fault && <CataloguePanel stage={stage} entry={entry} />}
      {!entry && <OwnPanel stage={stage} />}
      {!entry && <Reference />}
      <SearchPanel key={setup.algorithm} stage={stage} task={search} />
      <RacePanel stage={stage} />
      <CostsPanel stage={stage} />
    </>
  );
}

export function App({ stage }: { readonly stage: Stage }): JSX.Element {
  const [, redraw] = useState({});
  useLayoutEffect(() => {
    stage.onShow = () => redraw({});
  }, []);
  // A user's code shares its worker with ours, and so can spoil what that sends.
  const [, recover] = useErrorBoundary(() => {
    stage.discardPicture();
    recover();
  });

  const { scene, problem } = stage.shown;
  const challenge = challengeOf(scene.setup);
  return (
    <>
      <Masthead stage={stage} />
      {problem !== undefined && (
        <div role="alert" class="problem">
          <Notice tone="bad">{problem}</Notice>
        </div>
      )}
      <div class="frame">
        <aside class="column">
          {challenge ? (
            <>
              <ChallengePanel key={challenge.id} stage={stage} challenge={challenge} />
              {isRepair(challenge) && <Reference />}
              <ChallengeList stage={stage} current={challenge} />
            </>
          ) : (
            <Tools stage={stage} />
          )}
          <Glossary />
        </aside>
        <Workbench stage={stage} />
      </div>
    </>
  );
}
