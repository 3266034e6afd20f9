import type { Entrant } from "./contend.js";
import { perform, type Request } from "./jobs.js";
import { failure, type Reply } from "./reply.js";

const MILLISECONDS_BETWEEN_REPORTS = 100;

/** Takes the page's jobs. */
function serve(port: MessagePort): void {
  const reply = (message: Reply): void => port.postMessage(JSON.stringify(message));
  let reportedAt = Number.NEGATIVE_INFINITY;
  function report(progress: string): void {
    if (performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) return;
    reportedAt = performance.now();
    reply({ progress });
  }
  port.onmessage = async ({ data }: MessageEvent<Request>) => reply(await perform(data, report));
  reply({ result: "ready" });
}

/** Is one thread of another worker's race. */
async function enter(entrant: Entrant): Promise<void> {
  const reply = (message: Reply): void => postMessage(message);
  try {
    const { contend } = await import("./contend.js");
    await contend(entrant, () => reply({ progress: "ready" }));
    reply({ result: "done" });
  } catch (thrown) {
    reply(failure(thrown));
  }
}

addEventListener("message", ({ data, ports: [port] }) => (port ? serve(port) : enter(data)), { once: true });
