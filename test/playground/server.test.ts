import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { output } from "../support/process.js";
import { scratchFolder, startPlayground } from "./serve.js";

const folder = scratchFolder();
const file = join(folder, "my-lock.js");
writeFileSync(file, "\ufeff// first\r\n");
const address = await startPlayground(file);
const playground = (...args) => output(process.execPath, ["dist/cli.js", "playground", ...args]);

test("serves the page on loopback, cross-origin isolated", async () => {
  expect(address.hostname).toBe("127.0.0.1");
  const response = await fetch(address);
  expect(await response.text()).toContain("<title>group-mutex playground</title>");
  expect(Object.fromEntries(response.headers)).toMatchObject({
    "content-type": "text/html; charset=utf-8",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-embedder-policy": "require-corp",
  });
});

test.each(["/cli.js", "/../cli.js", "/%2e%2e/cli.js", "/..%2f..%2fpackage.json", "/page.js/", "/%", "/constructor"])(
  "has no file at %s",
  async (path) => {
    // Unlike fetch, this sends the path as it is written.
    const [response] = await once(get(address, { path }), "response");
    expect(response.resume().statusCode).toBe(404);
  },
);

test("takes no uploads", async () => {
  expect((await fetch(address, { method: "PUT", body: "x" })).status).toBe(405);
});

test("serves the user's file as it is now, and only under a local name", async () => {
  const given = async (host) =>
    JSON.parse(await text((await once(get(`${address}file.json`, { headers: { host } }), "response"))[0]));
  expect(await given(address.host)).toEqual({ name: "my-lock.js", code: "// first\n" });
  writeFileSync(file, "// second");
  expect((await given(`localhost:${address.port}`)).code).toBe("// second");
  expect(await given("another.invalid")).toEqual({});
});

test("exports the site with the user's file, says which headers threads need, and replaces an earlier export", async () => {
  const site = join(folder, "new/site");
  expect(await playground("--export", site)).toMatch(/Opener-Policy: same-origin\s+\S+Embedder-Policy: require-corp/);
  await playground(file, "--export", site);
  expect(JSON.parse(readFileSync(join(site, "file.json"), "utf8")).name).toBe("my-lock.js");
});

const taken = join(folder, "taken");
mkdirSync(taken);
writeFileSync(join(taken, "index.html"), "mine");

test.each([
  ["the port is taken", ["--port", address.port], /Port \d+ is already in use\. Choose another with --port/],
  ["the port is too high", ["--port", "65536"], /--port must be at most 65535/],
  ["the port is no number", ["--port", "http"], /--port must be a whole number/],
  ["there is no such file", ["no-such.js"], /There is no file no-such\.js/],
  ["the file is not text", ["docs/images/playground.png"], /is not a lock's code/],
  ["an export would overwrite another site", ["--export", taken], /would\s+overwrite\s+index\.html/],
])("says so when %s", async (_, args, message) => {
  await expect(playground(...args)).rejects.toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
