import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { lookThenTake } from "../../src/playground/challenges/locks.js";
import { scratchFolder, startPlayground } from "../playground/serve.js";
import { output } from "../support/process.js";
import { useChromium } from "./chromium.js";
import { button, editor, linkTo, panel, position, press, settled, textOf, verdictOf } from "./page.js";

const open = useChromium();
const site = scratchFolder();
await output(process.execPath, ["dist/cli.js", "playground", "--export", site]);

// A static host with the site under a subpath. It sends no header but the type, and notes every other request.
const SUBPATH = "/course/locks/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const strays = [];
const host = createServer(({ url }, response) => {
  const file = join(site, url.slice(SUBPATH.length) || "index.html");
  if (url.startsWith(SUBPATH) && existsSync(file)) {
    return response.writeHead(200, { "Content-Type": TYPES[extname(file)] ?? "text/plain" }).end(readFileSync(file));
  }
  strays.push(url);
  response.writeHead(200, { "Content-Type": "text/javascript", "Access-Control-Allow-Origin": "*" }).end();
});
await once(host.listen(0, "127.0.0.1"), "listening");
afterAll(() => void host.close());
const exported = new URL(SUBPATH, `http://127.0.0.1:${host.address().port}`);

/** The body of an async function that tries each way to that host, and gives the names of those that worked. */
const WAYS_OUT = `
const url = (way) => "${exported.origin}/stray/" + way;
const settles = (target) => new Promise((resolve, reject) => Object.assign(target, { onmessage: resolve, onerror: reject }));
const ways = {
  fetch: () => fetch(url("fetch"), { mode: "no-cors" }),
  request() { const request = new XMLHttpRequest(); request.open("GET", url("request"), false); request.send(); },
  import: () => import(url("import")),
  importScripts: () => importScripts(url("importScripts")),
  socket: () => settles(new WebSocket(url("socket").replace("http", "ws"))),
  events: () => settles(new EventSource(url("events"))),
  font: () => new FontFace("f", "url(" + url("font") + ")").load(),
  worker: () => settles(new Worker(URL.createObjectURL(new Blob(["fetch('" + url("worker") + "', { mode: 'no-cors' }).then(() => postMessage(1), reportError)"], { type: "text/javascript" })))),
  storage: () => indexedDB.databases(),
  page: () => document.title,
};
const worked = [];
for (const [name, way] of Object.entries(ways)) await Promise.resolve().then(way).then(() => worked.push(name), () => {});
`;
const PROBE = WAYS_OUT + lookThenTake.replace('"taken")', '"origin " + origin + ", ways out: [" + worked + "]")');
/** The browser logs each way that it blocks, some with no message. What arrives is in `strays`. */
const REFUSALS = /Content Security Policy|Failed to fetch|\/stray\/|^(null|undefined)$/;

test("outside the sandbox, the probe does reach the host", async () => {
  const page = await open(new URL("tutorial.html", exported), { expectedErrors: /./ });
  await page.evaluate(
    (code) =>
      new Promise((onmessage) => Object.assign(new Worker(URL.createObjectURL(new Blob([code]))), { onmessage })).then(
        () => {},
      ),
    `(async () => { ${WAYS_OUT}; postMessage(1); })()`,
  );
  const ways = ["fetch", "request", "import", "importScripts", "socket", "events", "font", "worker"];
  expect(strays.splice(0)).toEqual(expect.arrayContaining(ways.map((way) => `/stray/${way}`)));
});

describe.each([
  ["the command's server", await startPlayground()],
  ["an exported site", exported],
])("on %s", (_, address) => {
  test("code from a link waits for the reader, and then has neither the page nor the network", async () => {
    strays.length = 0;
    const page = await open(new URL(`${linkTo(PROBE)}&steps=0`, address), { expectedErrors: REFUSALS });
    await page.getByText("This code came in a link").waitFor();
    await press(page, ["0", "ArrowRight", "p"]);
    await button(page, "Find a bug").click();
    await verdictOf(page).toContain("agree to run it first");
    await page.getByLabel("Threads").and(page.locator("select")).selectOption({ label: "3" });
    await page.reload();
    await settled(page);
    expect(await editor(page).getAttribute("contenteditable")).toBe("false");
    // Code runs only in a frame, and there has been none.
    expect(
      await page.evaluate(() =>
        performance
          .getEntriesByType("resource")
          .map(({ name }) => name)
          .join(),
      ),
    ).not.toMatch(/worker/);
    expect([page.frames().length, page.workers().length]).toEqual([1, 0]);

    await button(page, "Run this code").click();
    await textOf(page.locator(".cell dt")).toBe("origin null, ways out: []");
    await button(page, "Find a bug").click();
    await verdictOf(page).toContain("Found a bug");
    expect(strays).toEqual([]);

    // Agreeing to one text is not agreeing to the next, in a challenge either.
    await page.goto(new URL(linkTo(`${lookThenTake} `, { challenge: "repair-wake-up" }), address).href);
    await button(page, "Check my repair").click();
    await page.getByText("agree to run it first").waitFor();
    expect(page.frames()).toHaveLength(1);
  });
});

test("an exported site works under a subpath, links lessons and challenges, and names the headers that it lacks", async () => {
  const page = await open(exported);
  await press(page, "0101");
  await page.getByText("Solved.").waitFor();
  await page.getByRole("link", { name: "Read lesson 2" }).click();
  await page.getByRole("heading", { name: "2. Compare-and-swap" }).waitFor();
  await page.getByRole("link", { name: "repair it" }).click();
  await page.getByRole("heading", { name: "Repair: look, then take" }).waitFor();

  await page.getByRole("link", { name: "Locks", exact: true }).click();
  await textOf(editor(page)).toContain("memory.fetchAdd");
  await button(page, "Find a bug").click();
  await verdictOf(page).toContain("No bug");
  await textOf(panel(page, "Use real threads")).toMatch(/Opener-Policy: same-origin.*Embedder-Policy: require-corp/s);
  expect(strays).toEqual([]);
});

test("a lock that spoils its worker's answers gets a message, and its names stay text", async () => {
  const named = lookThenTake.replace('"taken")', '"<b>taken</b>")');
  const page = await open(new URL(linkTo(named), exported));
  await button(page, "Run this code").click();
  await textOf(page.locator(".cell dt")).toBe("<b>taken</b>");

  await page.goto(new URL(linkTo(`Array.prototype.toJSON = () => 7;\n${lookThenTake}`), exported).href);
  await button(page, "Run this code").click();
  await textOf(page.locator(".trouble")).toContain("made no sense");
  await page.getByRole("link", { name: "Challenges" }).click();
  await press(page, "0");
  await position(page).toBe("step 1 of 1");
});
