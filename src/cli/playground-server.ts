import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname, join } from "node:path";

export const LOOPBACK = "127.0.0.1";
/** Where the page looks for a lock to open with. */
export const GIVEN_FILE = "file.json";

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".map": "application/json",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

/** A page has SharedArrayBuffer only if it is cross-origin isolated, which takes these two. */
export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const HEADERS = {
  ...ISOLATION,
  // The rest of each page's policy is in the page, so that it holds on any host.
  "Content-Security-Policy": "frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

interface Asset {
  readonly type: string;
  readonly body: Buffer | string;
}

/** Everything is read before the first request, so no URL ever becomes a path on disk. */
function readAssets(directory: string): Map<string, Asset> {
  const assets = new Map<string, Asset>();
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const type = CONTENT_TYPES[extname(entry.name)];
    if (type === undefined || !entry.isFile()) continue;
    const path = entry.name === "index.html" ? "/" : `/${entry.name}`;
    assets.set(path, { type, body: readFileSync(join(directory, entry.name)) });
  }
  return assets;
}

/** Another site can point its own name at this address, and must not get the user's file by that. */
const isLocal = ({ headers }: IncomingMessage): boolean => /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? "");

type Find = (path: string, request: IncomingMessage) => Asset | undefined;

function respond(find: Find, request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, { type, body }: Asset): void => {
    response.writeHead(status, { ...HEADERS, "Content-Type": type, Allow: "GET, HEAD" }).end(body);
  };
  const refuse = (status: number, reason: string): void => send(status, { type: "text/plain", body: `${reason}\n` });

  const asset = find(request.url?.split("?")[0] ?? "", request);
  if (request.method !== "GET" && request.method !== "HEAD") refuse(405, "Only GET and HEAD are allowed.");
  else if (asset === undefined) refuse(404, "Not found. The playground is at /.");
  else send(200, asset);
}

/** Serves the files directly in `directory` on loopback, and `GIVEN_FILE` from `readGiven`. Port 0 picks a free one. */
export async function servePage(directory: string, port: number, readGiven: () => string): Promise<Server> {
  const assets = readAssets(directory);
  const find: Find = (path, request) =>
    path === `/${GIVEN_FILE}` && isLocal(request) ? { type: "application/json", body: readGiven() } : assets.get(path);
  const server = createServer((request, response) => respond(find, request, response));
  await once(server.listen(port, LOOPBACK), "listening");
  return server;
}
