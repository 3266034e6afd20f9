import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../model/errors.js";
import { Exit, type PlainCommand, UsageError } from "./command.js";
import { GIVEN_FILE, ISOLATION, LOOPBACK, servePage } from "./playground-server.js";

/** Fixed, so that a link made on one machine opens on another. */
const DEFAULT_PORT = 7420;
const LAST_PORT = 65_535;
const MAX_FILE_BYTES = 200_000;
/** An earlier export may be overwritten, and somebody's own site may not. */
const SIGN_OF_AN_EXPORT = "worker-licences.txt";

function explain(error: NodeJS.ErrnoException, port: number): Error {
  const advice = "Choose another with --port, or --port 0 for any that is free.";
  if (error.code === "EADDRINUSE") return new UsageError(`Port ${port} is already in use. ${advice}`);
  if (error.syscall === "listen") return new UsageError(`Port ${port} cannot be opened (${error.code}). ${advice}`);
  return error;
}

/** The user's file as the page takes it. It is only read here, and runs in the browser's sandbox. */
function describeFile(file: string | undefined): string {
  if (file === undefined) return "{}";
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no file ${file}.`);
  const bytes = readFileSync(file);
  if (bytes.length > MAX_FILE_BYTES || bytes.includes(0)) {
    throw new UsageError(
      `${file} is not a lock's code: it should be UTF-8 text of at most ${MAX_FILE_BYTES / 1000} kB.`,
    );
  }
  // The decoder drops a byte-order mark.
  return JSON.stringify({ name: basename(file), code: new TextDecoder().decode(bytes).replaceAll("\r\n", "\n") });
}

/** Reads the file afresh at each call, so that reloading the page shows an edit. */
function follow(file: string | undefined): () => string {
  let latest = describeFile(file);
  return () => {
    try {
      latest = describeFile(file);
    } catch {
      // An editor that saves by renaming leaves a moment with no file.
    }
    return latest;
  };
}

function exportSite(page: string, directory: string, given: string): void {
  try {
    mkdirSync(directory, { recursive: true });
    const present = readdirSync(directory);
    const clash = readdirSync(page).find((name) => present.includes(name));
    if (clash !== undefined && !present.includes(SIGN_OF_AN_EXPORT)) throw new Error(`it would overwrite ${clash}`);
    cpSync(page, directory, { recursive: true });
    writeFileSync(join(directory, GIVEN_FILE), given);
  } catch (thrown) {
    throw new UsageError(`Cannot export to ${directory}: ${messageOf(thrown)}.`);
  }
}

export const playgroundCommand: PlainCommand = {
  name: "playground",
  argument: "[file]",
  summary: "Serve a page on which to break locks, repair them and write your own.",
  details:
    `With a file, the page opens on the lock that it exports. It listens on ${LOOPBACK} only and needs no network. ` +
    "Stop it with Ctrl+C.",
  flags: {
    port: { value: "N", help: `The port. Default ${DEFAULT_PORT}; 0 picks a free one.` },
    export: { value: "DIR", help: "Write the site to this folder, for any static host, and do not serve it." },
  },

  async run({ flags, terminal }) {
    flags.refuseTogether("export", "port");
    const page = fileURLToPath(new URL("./playground/", import.meta.url));
    const readGiven = follow(flags.positionals[0]);
    const directory = flags.text("export");
    if (directory !== undefined) {
      exportSite(page, directory, readGiven());
      terminal.print(`Wrote the playground to ${directory}. Any static host can serve it, under any path.`);
      terminal.print('Only "Run for real" needs more: HTTPS or localhost, and these headers on every file.');
      for (const [name, value] of Object.entries(ISOLATION)) terminal.print(`  ${name}: ${value}`);
      return Exit.success;
    }

    const port = flags.integer("port", 0) ?? DEFAULT_PORT;
    if (port > LAST_PORT) throw new UsageError(`--port must be at most ${LAST_PORT}, not ${port}.`);
    const server = await servePage(page, port, readGiven).catch((error) => Promise.reject(explain(error, port)));
    terminal.print(`The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
    terminal.print("Press Ctrl+C to stop.");
    await once(server, "close");
    return Exit.success;
  },
};
