import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Challenge, isRepair, type Repair } from "../challenges/challenge.js";
import { challenges } from "../challenges/index.js";
import { parseSteps } from "../link.js";
import type { Stage } from "../stage.js";
import { useTask } from "../use-task.js";
import type { Judgement } from "../workers/judge.js";
import { Notice, Panel, Prose } from "./parts.js";
import { showFailure, Verdict } from "./search.js";
import { TaskControl } from "./task.js";

export const challengeLink = ({ id }: Challenge): string => `#challenge=${id}`;

export function Victory({ challenge }: { readonly challenge: Challenge }): JSX.Element {
  const next = challenges[challenges.indexOf(challenge) + 1];
  return (
    <Notice tone="good">
      <strong>Solved.</strong> <Prose text={challenge.moral} />{" "}
      <a class="onward" href={next ? challengeLink(next) : "#code="}>
        {next ? "Next challenge" : "Now write your own"} →
      </a>
    </Notice>
  );
}

const isWin = ({ result, objection }: Judgement): boolean => result.verdict === "pass" && objection === undefined;

function Judge({ stage, repair, onWin }: { stage: Stage; repair: Repair; onWin: () => void }): JSX.Element {
  const task = useTask(stage, "judge", (judgement) =>
    isWin(judgement) ? onWin() : showFailure(stage, judgement.result),
  );
  function show(judgement: Judgement): JSX.Element {
    if (isWin(judgement)) return <Victory challenge={repair} />;
    if (judgement.objection === undefined) return <Verdict result={judgement.result} />;
    return <Notice tone="bad">{judgement.objection}</Notice>;
  }
  return <TaskControl task={task} label="Check my repair" input={null} show={show} />;
}

export function ChallengePanel({
  stage,
  challenge,
}: {
  readonly stage: Stage;
  readonly challenge: Challenge;
}): JSX.Element {
  const { id, title, story, task, hint, lesson, settings } = challenge;
  // A win after a look at the solution is announced, but gets no tick.
  const [hasPeeked, setPeeked] = useState(false);
  const onWin = (): void => void (hasPeeked || stage.markWon(id));
  const won = stage.shown.picture?.won;
  useEffect(() => void (won && onWin()), [won]);

  function showSolution(): void {
    setPeeked(true);
    if (isRepair(challenge)) stage.adjust({ code: challenge.solution });
    else stage.change(({ setup }) => ({ setup, schedule: parseSteps(challenge.solution), at: 0 }));
  }

  return (
    <Panel title={`${challenges.indexOf(challenge) + 1}. ${title}`} name="challenge lead">
      <p>
        <Prose text={story} />
      </p>
      <p class="task">
        <Prose text={task} />
      </p>
      {isRepair(challenge) && <Judge stage={stage} repair={challenge} onWin={onWin} />}
      <details>
        <summary>Hint</summary>
        <Prose text={hint} />
      </details>
      <p class="links">
        <a href={`${lesson}.html`}>Read lesson {Number.parseInt(lesson, 10)}</a>
        <button type="button" class="link" onClick={showSolution}>
          Show the solution
        </button>
        {isRepair(challenge) && (
          <button type="button" class="link" onClick={() => stage.edit(settings.code as string)}>
            Start again
          </button>
        )}
      </p>
    </Panel>
  );
}

export function ChallengeList({ stage, current }: { readonly stage: Stage; readonly current: Challenge }): JSX.Element {
  const won = challenges.filter(({ id }) => stage.shelf.isWon(id));
  return (
    <Panel
      title="Challenges"
      name="challenges"
      aside={<p class="hint">{`${won.length} of ${challenges.length} solved`}</p>}
    >
      <ol>
        {challenges.map((each) => (
          <li key={each.id}>
            <a href={challengeLink(each)} aria-current={each === current ? "page" : undefined}>
              {each.title}
            </a>
            {won.includes(each) && (
              <span class="good" role="img" aria-label="solved">
                ✓
              </span>
            )}
          </li>
        ))}
      </ol>
    </Panel>
  );
}
