import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { pickOffer } from "../offers.js";
import { freshScene, MAX_STEPS, withMove } from "../scene.js";
import type { Change, Stage } from "../stage.js";
import { Chooser } from "./parts.js";

/** Milliseconds for a step. */
const SPEEDS = [
  [900, "slow"],
  [300, "medium"],
  [40, "fast"],
] as const;

export const seek =
  (step: number): Change =>
  (scene) => ({ ...scene, at: Math.min(step, scene.schedule.length) });

const back: Change = (scene) => ({ ...scene, at: Math.max(0, scene.at - 1) });

/** Along the schedule, round its loop, or past its end at random. */
const forward: Change = (scene, { threads, violation, won }) => {
  const { schedule, at, finding } = scene;
  if (at < schedule.length) return { ...scene, at: at + 1 };
  if (finding)
    return !won && (finding.loopStart ?? at) < at ? { ...scene, at: (finding.loopStart ?? at) + 1 } : undefined;
  const offer = pickOffer(
    threads.flatMap(({ offers }) => offers),
    Math.random(),
  );
  return offer && !violation && at < MAX_STEPS ? withMove(scene, offer.move) : undefined;
};

const stepThread =
  (thread: number): Change =>
  (scene, { threads, facts }) => {
    const offers = threads[thread]?.offers ?? [];
    // Neighbours ask for different sessions, or the keys alone would never show a conflict.
    const session = 1 + (thread % Math.min(scene.setup.sessions, facts.mostSessions));
    const offer = offers.find(({ move }) => move.session === session) ?? offers[0];
    return offer && withMove(scene, offer.move);
  };

function useKeys(actionOf: (key: string) => (() => void) | undefined): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const { target, key, ctrlKey, metaKey, altKey } = event;
      const isOwnKey =
        target instanceof HTMLSelectElement ||
        (target instanceof HTMLElement && target.isContentEditable) ||
        (target instanceof HTMLInputElement && target.type === "range" && key.length > 1);
      const action = isOwnKey || ctrlKey || metaKey || altKey ? undefined : actionOf(key);
      if (action) event.preventDefault();
      action?.();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}

export function Transport({ stage }: { readonly stage: Stage }): JSX.Element {
  const { scene, picture, trouble } = stage.shown;
  const { schedule, at } = scene;
  const [isPlaying, setPlaying] = useState(false);
  const [delay, setDelay] = useState<number>(300);
  useEffect(() => setPlaying(false), [stage.opened, trouble]);
  const isOver = !picture || !forward(scene, picture);

  function togglePlay(): void {
    if (!isPlaying && at === schedule.length && (isOver || scene.finding)) stage.change(seek(0));
    // After the rewind, or the end of the run would stop it at once.
    stage.change(() => void setPlaying(!isPlaying));
  }

  const pausing = (change: Change) => (): void => {
    setPlaying(false);
    stage.change(change);
  };

  useEffect(() => {
    if (isPlaying && isOver) setPlaying(false);
    const timer = isPlaying ? setTimeout(() => stage.change(forward), delay) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, delay, scene]);

  useKeys((key) => {
    if (/^\d$/.test(key)) return pausing(stepThread(Number(key)));
    return { ArrowLeft: pausing(back), ArrowRight: pausing(forward), p: togglePlay, P: togglePlay }[key];
  });

  return (
    <div class="transport">
      <div class="buttons">
        <button type="button" onClick={pausing(({ setup }) => freshScene(setup))}>
          Reset
        </button>
        <button type="button" aria-disabled={at === 0} onClick={pausing(back)}>
          ← Back
        </button>
        <button type="button" aria-disabled={isOver} onClick={pausing(forward)}>
          Forward →
        </button>
        <button type="button" class="play" onClick={togglePlay}>
          {isPlaying ? "Pause" : "Play"}
        </button>
      </div>
      <div class="scrubber">
        <input
          type="range"
          aria-label="Position in the schedule"
          max={schedule.length}
          value={at}
          onInput={({ currentTarget }) => pausing(seek(currentTarget.valueAsNumber))()}
        />
        <span class="position">
          step {at} of {schedule.length}
        </span>
        <Chooser<number> label="Speed" value={delay} options={SPEEDS} onChange={setDelay} />
      </div>
    </div>
  );
}
