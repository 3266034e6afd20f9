import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Challenge } from "../challenges/challenge.js";
import { challenges } from "../challenges/index.js";
import { formatLink } from "../link.js";
import type { Scene, Setup } from "../scene.js";
import type { Stage } from "../stage.js";
import { challengeLink } from "./challenge.js";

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

function sectionOf({ challenge, code, fault }: Setup): string {
  if (challenge !== undefined) return "Challenges";
  if (code !== undefined) return "Write your own";
  return fault === undefined ? "Locks" : "Faults in print";
}

export function Masthead({ stage }: { readonly stage: Stage }): JSX.Element {
  const { scene } = stage.shown;
  const unsolved = challenges.find(({ id }) => !stage.shelf.isWon(id)) ?? (challenges[0] as Challenge);
  const sections = {
    Challenges: challengeLink(unsolved),
    "Write your own": "#code=",
    Locks: "#algorithm=ticket&aborts=0",
    "Faults in print": "#fault=em1-deadlock",
    Tutorial: "tutorial.html",
  };
  return (
    <header class="masthead">
      <img src="icon.svg" alt="" width="26" height="26" />
      <h1>group-mutex playground</h1>
      <nav>
        {Object.entries(sections).map(([name, href]) => (
          <a key={name} href={href} aria-current={name === sectionOf(scene.setup) ? "page" : undefined}>
            {name}
          </a>
        ))}
      </nav>
      <CopyLink scene={scene} />
    </header>
  );
}
