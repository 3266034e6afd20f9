import frameHtml from "./sandbox.html?raw";
import type { Setup } from "./scene.js";
import type { Jobs, Request } from "./workers/jobs.js";
import { LockTrouble, type Reply, type Report } from "./workers/reply.js";

export async function fetchText(name: string): Promise<string> {
  const response = await fetch(new URL(name, import.meta.url)).catch(() => undefined);
  if (!response?.ok) throw new LockTrouble(`${name} did not load. Is the server still running?`);
  return response.text();
}

const START_SECONDS = 30;
let workerScript: string | undefined;

interface Watch {
  /** How long the worker may stay silent. Default: for ever. */
  readonly seconds?: number;
  /** With this, a report of progress counts as breaking the silence. */
  readonly onProgress?: Report;
}

/**
 * A Web Worker inside a frame that has no origin and no network. Every lock runs in one, so a user's code can neither
 * reach the page nor freeze it. It takes one job at a time.
 */
export class Sandbox {
  private readonly frame = document.createElement("iframe");
  private readonly channel = new MessageChannel();
  private readonly ended = new AbortController();
  private started: Promise<unknown> | undefined;

  get isClosed(): boolean {
    return this.ended.signal.aborted;
  }

  /** @throws LockTrouble */
  async run<Name extends keyof Jobs>(
    name: Name,
    setup: Setup,
    input: Parameters<Jobs[Name]>[1],
    watch: Watch = {},
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    this.started ??= this.start();
    await this.started;
    this.channel.port1.postMessage({ name, setup, input } satisfies Request);
    const silence = `The lock did not answer for ${watch.seconds} seconds, and was stopped. Does it loop for ever?`;
    return (await this.answer(watch, silence)) as Awaited<ReturnType<Jobs[Name]>>;
  }

  /** Removing the frame ends its worker, and the workers of that one. */
  close(reason: unknown = new LockTrouble("Stopped.")): void {
    this.ended.abort(reason);
    this.channel.port1.close();
    this.frame.remove();
  }

  private async start(): Promise<void> {
    const { frame } = this;
    try {
      workerScript ??= await fetchText("worker.js");
    } catch (thrown) {
      this.close(thrown);
    }
    this.ended.signal.throwIfAborted();
    frame.hidden = true;
    frame.sandbox.add("allow-scripts");
    frame.allow = "cross-origin-isolated *";
    // Not a file of the site: on an isolated page, Firefox would load that only with a third header.
    frame.srcdoc = frameHtml;
    frame.addEventListener("load", () => frame.contentWindow?.postMessage(workerScript, "*", [this.channel.port2]));
    document.documentElement.append(frame);
    await this.answer(
      { seconds: START_SECONDS },
      "The frame in which locks run did not start. The site may be forbidding it by a content security policy.",
    );
  }

  private answer({ seconds, onProgress }: Watch, silence: string): Promise<unknown> {
    const { signal } = this.ended;
    const { port1 } = this.channel;
    signal.throwIfAborted();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const wait = (): void => {
      clearTimeout(timer);
      if (seconds !== undefined) timer = setTimeout(() => this.close(new LockTrouble(silence)), 1000 * seconds);
    };
    wait();
    return new Promise((resolve, reject) => {
      signal.onabort = () => reject(signal.reason);
      port1.onmessage = ({ data }) => {
        // The lock's code could write this. Unlike a structured clone, JSON cannot pass for an element of the page.
        const reply: Reply = JSON.parse(data);
        if ("result" in reply) resolve(reply.result);
        else if ("error" in reply) reject(new LockTrouble(String(reply.error), reply.line));
        else if (onProgress) {
          wait();
          onProgress(String(reply.progress));
        }
      };
    }).finally(() => {
      clearTimeout(timer);
      port1.onmessage = () => {};
    });
  }
}
