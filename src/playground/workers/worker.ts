import { messageOf } from "../../model/errors.js";
import { contend } from "./contend.js";
import type { Job, Reply } from "./jobs.js";
import { search } from "./search.js";

const reply = (message: Reply<unknown>): void => postMessage(message);

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  const report = (progress = 0): void => reply({ progress });
  try {
    reply({ result: job.kind === "search" ? search(job, report) : contend(job, report) });
  } catch (thrown) {
    reply({ error: messageOf(thrown) });
  }
});
