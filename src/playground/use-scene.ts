import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../model/errors.js";
import { formatLink, parseLink } from "./link.js";
import type { Scene } from "./scene.js";

/** Browsers refuse a page that rewrites its address many times a second. */
const SETTLE_MILLISECONDS = 150;

interface Opened {
  readonly scene: Scene;
  /** What was wrong with the link, in whose place the default scene is shown. */
  readonly problem?: string;
}

function openLink(): Opened {
  try {
    return { scene: parseLink(location.hash) };
  } catch (thrown) {
    return { scene: parseLink(""), problem: messageOf(thrown) };
  }
}

/** The scene, kept in step with the address bar. `onOpen` is told when the user has gone to another link. */
export function useScene(onOpen: () => void): Opened & { update(change: (scene: Scene) => Scene): void } {
  const [opened, setOpened] = useState(openLink);

  useEffect(() => {
    const open = (): void => {
      onOpen();
      setOpened(openLink());
    };
    addEventListener("hashchange", open);
    return () => removeEventListener("hashchange", open);
  }, []);

  useEffect(() => {
    // A bad link stays in the address bar, to be corrected.
    if (opened.problem !== undefined) return;
    const timer = setTimeout(() => history.replaceState(null, "", formatLink(opened.scene)), SETTLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [opened]);

  return { ...opened, update: (change) => setOpened(({ scene }) => ({ scene: change(scene) })) };
}
