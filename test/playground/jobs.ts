import { parseLink } from "../../src/playground/link.js";
import { perform } from "../../src/playground/workers/jobs.js";

// Each step takes a stack, and Vitest would look every frame up in a source map.
Error.prepareStackTrace = undefined;

/** Asks as the page asks its worker. A refusal is thrown, with its `line`. */
export async function ask(name, setup, input = null) {
  const { result, error, line } = JSON.parse(JSON.stringify(await perform({ name, setup, input }, () => {})));
  if (error !== undefined) throw Object.assign(new Error(error), { line });
  return result;
}

/** What the page shows for a link. */
export async function open(link) {
  const { setup, ...run } = parseLink(link);
  return { setup, ...(await ask("open", setup, run)) };
}
