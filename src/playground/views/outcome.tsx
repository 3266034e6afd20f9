import type { JSX } from "preact";
import { isRepair } from "../challenges/challenge.js";
import { challengeOf } from "../challenges/index.js";
import { MAX_STEPS, type Scene } from "../scene.js";
import { PROPERTY_WORDS } from "../wording.js";
import type { Picture } from "../workers/picture.js";
import { Victory } from "./challenge.js";
import { Notice } from "./parts.js";

/** What the run has come to. */
export function Outcome({ scene, picture }: { readonly scene: Scene; readonly picture?: Picture }): JSX.Element {
  const { setup, finding, schedule, at } = scene;
  const challenge = challengeOf(setup);
  if (challenge && picture?.won) return <Victory challenge={challenge} />;
  if (picture?.nudge) return <Notice tone="neutral">{picture.nudge}</Notice>;

  if (challenge && !isRepair(challenge) && picture && finding) {
    return <Notice tone="neutral">These {schedule.length} steps solve it. Press Play or Forward to watch them.</Notice>;
  }

  // Until there is a picture, a finding is only what a link claims.
  const broken = picture && (picture.violation ?? finding);
  if (broken === undefined) {
    if (at >= MAX_STEPS) return <Notice tone="neutral">A run ends at {MAX_STEPS} steps. Go back, or reset.</Notice>;
    return (
      <p class="hint keys">
        A step is one access to shared memory.
        <br />
        Keys: <kbd>0</kbd>–<kbd>{setup.threads - 1}</kbd> step, <kbd>←</kbd> <kbd>→</kbd> move, <kbd>P</kbd> plays.
      </p>
    );
  }
  const { name, meaning } = PROPERTY_WORDS[broken.property];
  const loopStart = finding?.loopStart;
  let detail = picture?.violation?.message ?? `The promise is: ${meaning}`;
  if (loopStart === schedule.length) detail = `After step ${loopStart}, nobody who is waiting can move.`;
  else if (loopStart !== undefined) detail = `From step ${loopStart + 1} on, the same steps can repeat for ever.`;
  return (
    <Notice tone="bad">
      <strong>This schedule breaks {name}.</strong> {detail} {finding && "Press Play or Forward to watch it happen."}
    </Notice>
  );
}
