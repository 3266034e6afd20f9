import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Move } from "../../model/run/moves.js";
import { type Offer, pickOffer } from "../offers.js";
import { freshScene, MAX_STEPS, type Scene } from "../scene.js";
import { Chooser } from "./parts.js";

/** Milliseconds for a step. */
const SPEEDS = [
  [900, "slow"],
  [300, "medium"],
  [40, "fast"],
] as const;

interface Props {
  readonly scene: Scene;
  /** By thread. */
  readonly offers: readonly (readonly Offer[])[];
  readonly isBroken: boolean;
  readonly take: (move: Move) => void;
  readonly seek: (step: number) => void;
  readonly update: (change: (scene: Scene) => Scene) => void;
}

function useKeys(actionOf: (key: string) => (() => void) | undefined): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const { target, key, ctrlKey, metaKey, altKey } = event;
      const isOwnKey = target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && key.length > 1);
      const action = isOwnKey || ctrlKey || metaKey || altKey ? undefined : actionOf(key);
      if (action) event.preventDefault();
      action?.();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}

/** Moves through the schedule. Past its end, Forward and Play choose at random. */
export function Transport({ scene, offers, isBroken, take, seek, update }: Props): JSX.Element {
  const { setup, schedule, at, finding } = scene;
  const [isPlaying, setPlaying] = useState(false);
  const [delay, setDelay] = useState<number>(300);
  useEffect(() => setPlaying(false), [setup]);

  const loopStart = finding?.loopStart ?? schedule.length;
  const mayGoOn = !finding && !isBroken && at < MAX_STEPS && offers.flat().length > 0;
  const isOver = at === schedule.length && loopStart === at && !mayGoOn;

  function forward(): void {
    if (at < schedule.length) seek(at + 1);
    else if (loopStart < at) seek(loopStart + 1);
    else if (mayGoOn) take((pickOffer(offers.flat(), Math.random()) as Offer).move);
  }

  function togglePlay(): void {
    if (!isPlaying && at === schedule.length && !mayGoOn) seek(0);
    setPlaying(!isPlaying);
  }

  const pausing = (action: () => void) => (): void => {
    setPlaying(false);
    action();
  };
  const back = pausing(() => seek(Math.max(0, at - 1)));

  useEffect(() => {
    if (isPlaying && isOver) setPlaying(false);
    const timer = isPlaying ? setTimeout(forward, delay) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, delay, scene]);

  useKeys((key) => {
    const own = /^\d$/.test(key) ? offers[Number(key)] : undefined;
    // Neighbours ask for different sessions, or the keys alone would never show a conflict.
    const offer = own?.find(({ move }) => move.session === 1 + (move.thread % setup.sessions)) ?? own?.[0];
    if (offer) return pausing(() => take(offer.move));
    return { ArrowLeft: back, ArrowRight: pausing(forward), p: togglePlay, P: togglePlay }[key];
  });

  return (
    <div class="transport">
      <button type="button" onClick={pausing(() => update(() => freshScene(setup)))}>
        Reset
      </button>
      <button type="button" aria-disabled={at === 0} onClick={back}>
        ← Back
      </button>
      <button type="button" class="primary play" onClick={togglePlay}>
        {isPlaying ? "Pause" : "Play"}
      </button>
      <button type="button" aria-disabled={isOver} onClick={pausing(forward)}>
        Forward →
      </button>
      <Chooser<number> label="Speed" value={delay} options={SPEEDS} onChange={setDelay} />
      <input
        type="range"
        aria-label="Position in the schedule"
        max={schedule.length}
        value={at}
        onInput={({ currentTarget }) => pausing(() => seek(currentTarget.valueAsNumber))()}
      />
      <span class="position">
        step {at} of {schedule.length}
      </span>
    </div>
  );
}
