import { messageOf } from "../model/errors.js";
import { formatLink, parseLink } from "./link.js";
import { Sandbox } from "./sandbox.js";
import { freshScene, type Scene, type Setup } from "./scene.js";
import type { Shelf } from "./shelf.js";
import type { Picture } from "./workers/picture.js";
import { LockTrouble } from "./workers/reply.js";

/** Browsers refuse a page that rewrites its address many times a second. */
const SETTLE_MILLISECONDS = 150;
const TYPING_MILLISECONDS = 400;
/** How long a user's code may take over an answer. A shipped lock always gives one. */
const STEP_SECONDS = 8;

/** What is on the page. */
export interface Shown {
  readonly scene: Scene;
  /** Absent while the lock is loading, if it cannot be run, and until the reader has agreed to its code. */
  readonly picture?: Picture;
  readonly trouble?: LockTrouble;
  /** What was wrong with the link. It stays in the address bar until the reader does something. */
  readonly problem?: string;
}

/** Returns nothing to leave the scene as it is. */
export type Change = (scene: Scene, picture: Picture) => Scene | undefined;

/** Keeps the scene, its picture and the address bar in step. The lock itself runs in a sandbox. */
export class Stage {
  shown!: Shown;
  onShow = (): void => {};
  private sandbox = new Sandbox();
  /** Changes wait for each other, so that each of a burst of key presses meets the picture that the last one left. */
  private queue: Promise<void> = Promise.resolve();
  /** Counts the scenes opened. Work for an earlier one is dropped. */
  opened = 0;
  private waiting = 0;
  private addressTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly shelf: Shelf) {
    // By the time of the event, the address may have been rewritten for the scene before.
    addEventListener("hashchange", ({ newURL }) => this.openLink(new URL(newURL).hash));
    this.openLink(location.hash);
  }

  /** Whether the lock may be run. Code from a link may not, until `agree`. */
  get mayRun(): boolean {
    return this.shelf.trusts(this.shown.scene.setup.code);
  }

  /** Whether the lock has yet to answer something. */
  get isBusy(): boolean {
    return this.waiting > 0;
  }

  agree(): void {
    this.shelf.trust(this.shown.scene.setup.code);
    this.open(this.shown.scene);
  }

  markWon(challenge: string): void {
    this.shelf.markWon(challenge);
    this.onShow();
  }

  /** Starts a new run with other settings. */
  adjust(changes: Partial<Setup>): void {
    this.open(freshScene({ ...this.shown.scene.setup, ...changes }));
  }

  /** The same for another lock, from which the browser's Back returns. */
  visit(settings: Partial<Setup>): void {
    const scene = freshScene(settings);
    this.writeAddress();
    history.pushState(null, "", this.addressOf(scene));
    this.open(scene);
  }

  edit(code: string): void {
    const { setup } = this.shown.scene;
    this.shelf.saveDraft(setup.challenge, code);
    this.open(freshScene({ ...setup, code }), undefined, TYPING_MILLISECONDS);
  }

  change(change: Change): void {
    this.enqueue(async (sandbox) => {
      const { scene, picture } = this.shown;
      const next = picture && change(scene, picture);
      return next && this.look(sandbox, "look", next);
    });
  }

  /** For an answer from the sandbox that cannot be drawn. */
  discardPicture(): void {
    this.sandbox.close();
    this.opened++;
    this.show({
      scene: freshScene(this.shown.scene.setup),
      trouble: new LockTrouble("The lock's answer made no sense."),
    });
  }

  /** Runs a long job on the lock, in a sandbox of its own that ends with the job or with `signal`. */
  async inBackground<Result>(
    signal: AbortSignal,
    job: (sandbox: Sandbox, setup: Setup) => Promise<Result>,
  ): Promise<Result> {
    if (!this.mayRun) throw new LockTrouble("This code came in a link. Read it, and agree to run it first.");
    const sandbox = new Sandbox();
    const { opened } = this;
    signal.addEventListener("abort", () => sandbox.close());
    try {
      return await job(sandbox, this.shown.scene.setup);
    } catch (trouble) {
      const hasLine = trouble instanceof LockTrouble && trouble.line !== undefined;
      if (hasLine && opened === this.opened) this.show({ ...this.shown, trouble });
      throw trouble;
    } finally {
      sandbox.close();
    }
  }

  private openLink(hash: string): void {
    const { draft, file } = this.shelf;
    const home = file.code === undefined ? "" : "#code=";
    try {
      this.open(parseLink(hash || home, draft));
    } catch (thrown) {
      this.open(parseLink(home, draft), `This link cannot be opened. ${messageOf(thrown)} Here is a new run instead.`);
    }
  }

  private open(scene: Scene, problem?: string, delay = 0): void {
    // One user's code may have left anything behind in its worker, or may still be running there.
    if (scene.setup.code !== this.shown?.scene.setup.code) this.sandbox.close();
    const opened = ++this.opened;
    this.show({ scene, problem });
    if (!this.mayRun) return;
    this.enqueue(async (sandbox) => {
      await new Promise((resolve) => setTimeout(resolve, delay));
      if (opened !== this.opened) return undefined;
      const shown = await this.look(sandbox, "open", scene);
      return { ...shown, problem: problem ?? shown.problem };
    });
  }

  private async look(sandbox: Sandbox, job: "open" | "look", { setup, ...asked }: Scene): Promise<Shown> {
    const seconds = setup.code === undefined ? undefined : STEP_SECONDS;
    const { run, picture, misfit } = await sandbox.run(job, setup, asked, { seconds });
    return { scene: { ...run, setup }, picture, problem: misfit };
  }

  private enqueue(work: (sandbox: Sandbox) => Promise<Shown | undefined>): void {
    const { opened } = this;
    const attempt = async (): Promise<Shown | undefined> => {
      if (opened !== this.opened) return undefined;
      if (this.sandbox.isClosed) this.sandbox = new Sandbox();
      return work(this.sandbox).catch((thrown) => ({
        ...this.shown,
        trouble: thrown instanceof LockTrouble ? thrown : new LockTrouble(messageOf(thrown)),
      }));
    };
    this.waiting++;
    this.onShow();
    this.queue = this.queue.then(attempt).then((next) => {
      this.waiting--;
      if (next !== undefined && opened === this.opened) this.show(next);
      else this.onShow();
    });
  }

  private show(shown: Shown): void {
    this.shown = shown;
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.writeAddress(), SETTLE_MILLISECONDS);
    this.onShow();
  }

  private addressOf(scene: Scene): string {
    return formatLink(scene, this.shelf.file.code);
  }

  private writeAddress(): void {
    const { scene, problem } = this.shown;
    if (problem === undefined) history.replaceState(null, "", this.addressOf(scene));
  }
}
