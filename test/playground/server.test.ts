import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { output } from "../support/process.js";
import { startPlayground } from "./serve.js";

const address = await startPlayground();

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

test.each([
  ["taken", address.port, /Port \d+ is already in use\. Choose another with --port/],
  ["too high", "65536", /--port must be at most 65535/],
  ["no number", "http", /--port must be a whole number/],
])("says so when the port is %s", async (_, port, message) => {
  const run = output(process.execPath, ["dist/cli.js", "playground", "--port", port]);
  await expect(run).rejects.toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
