import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { Exit, type PlainCommand, UsageError } from "./command.js";
import { LOOPBACK, servePage } from "./playground-server.js";

/** Fixed, so that a link made on one machine opens on another. */
const DEFAULT_PORT = 7420;
const LAST_PORT = 65_535;

function explain(error: NodeJS.ErrnoException, port: number): Error {
  const advice = "Choose another with --port, or --port 0 for any that is free.";
  if (error.code === "EADDRINUSE") return new UsageError(`Port ${port} is already in use. ${advice}`);
  if (error.syscall === "listen") return new UsageError(`Port ${port} cannot be opened (${error.code}). ${advice}`);
  return error;
}

export const playgroundCommand: PlainCommand = {
  name: "playground",
  summary: "Serve a page on which to step through the algorithms, check them and run them.",
  details: `It listens on ${LOOPBACK} only and needs no network. Stop it with Ctrl+C.`,
  flags: { port: { value: "N", help: `The port. Default ${DEFAULT_PORT}; 0 picks a free one.` } },

  async run({ flags, terminal }) {
    const port = flags.integer("port", 0) ?? DEFAULT_PORT;
    if (port > LAST_PORT) throw new UsageError(`--port must be at most ${LAST_PORT}, not ${port}.`);
    const page = fileURLToPath(new URL("./playground/", import.meta.url));
    const server = await servePage(page, port).catch((error) => Promise.reject(explain(error, port)));
    terminal.print(`The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
    terminal.print("Press Ctrl+C to stop.");
    await once(server, "close");
    return Exit.success;
  },
};
